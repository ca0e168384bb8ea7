package features

import (
	"encoding/binary"
	"errors"
	"fmt"
	"iter"
	"time"

	"github.com/hashicorp/go-memdb"

	"example.com/msc-ah/ansi41"
)

// Limits of a Subscriber.
const (
	// MaxListed is the most callers on an Accept or Priority list.
	MaxListed = 1000

	maxMIN          = 9_999_999_999
	maxNoAnswerTime = 255 * time.Second
)

// Store holds subscribers, indexed by MIN, MDN and ESN. It is safe for concurrent
// use. The Subscribers that it returns are shared, and must not be changed.
type Store struct{ db *memdb.MemDB }

const table = "subscriber"

// index is a unique key of the table.
type index struct {
	name, label string
	key         func(*Subscriber) []byte
}

var (
	byMIN    = index{"id", "MIN", func(s *Subscriber) []byte { return minKey(s.MIN) }}
	byNumber = index{"mdn", "number", func(s *Subscriber) []byte { return numberKey(s.Number()) }}
	byESN    = index{"esn", "ESN", func(s *Subscriber) []byte { return esnKey(s.ESN) }}
)

func minKey(m ansi41.MIN) []byte { return binary.BigEndian.AppendUint64(nil, uint64(m)) }
func esnKey(e ansi41.ESN) []byte { return binary.BigEndian.AppendUint32(nil, uint32(e)) }

func numberKey(n ansi41.Number) []byte {
	key, _ := n.AppendText(make([]byte, 0, n.Len()+1))
	return append(key, 0)
}

// FromObject and FromArgs make index a memdb indexer, whose interface is untyped.
func (i index) FromObject(row any) (bool, []byte, error) { return true, i.key(row.(*Subscriber)), nil }
func (index) FromArgs(args ...any) ([]byte, error)       { return args[0].([]byte), nil }

// NewStore returns an empty store.
func NewStore() *Store {
	indexes := map[string]*memdb.IndexSchema{}
	for _, i := range []index{byMIN, byNumber, byESN} {
		indexes[i.name] = &memdb.IndexSchema{Name: i.name, Unique: true, Indexer: i}
	}
	db, err := memdb.NewMemDB(&memdb.DBSchema{Tables: map[string]*memdb.TableSchema{table: {Name: table, Indexes: indexes}}})
	if err != nil {
		panic("features: the fixed schema is invalid: " + err.Error())
	}
	return &Store{db: db}
}

// Put adds subscribers, or replaces those with the same MIN. If one is invalid, or
// shares a number or an ESN with another, nothing changes.
func (st *Store) Put(subscribers ...Subscriber) error {
	txn := st.db.Txn(true)
	defer txn.Abort()
	// The old rows go first, so that one batch can swap two subscribers' numbers.
	for i := range subscribers {
		if old := first(txn, byMIN, minKey(subscribers[i].MIN)); old != nil {
			if err := txn.Delete(table, old); err != nil {
				return err
			}
		}
	}
	for _, s := range subscribers {
		if err := s.validate(); err != nil {
			return fmt.Errorf("subscriber %s: %w", s.label(), err)
		}
		for _, i := range []index{byMIN, byNumber, byESN} {
			if other := first(txn, i, i.key(&s)); other != nil {
				return fmt.Errorf("subscriber %s has the same %s as %s", s.label(), i.label, other.label())
			}
		}
		if err := txn.Insert(table, &s); err != nil {
			return err
		}
	}
	txn.Commit()
	return nil
}

// Delete removes a subscriber, and reports whether there was one.
func (st *Store) Delete(min ansi41.MIN) bool {
	txn := st.db.Txn(true)
	defer txn.Commit()
	s := first(txn, byMIN, minKey(min))
	return s != nil && txn.Delete(table, s) == nil
}

// ByMIN returns the subscriber with that MIN, or nil.
func (st *Store) ByMIN(min ansi41.MIN) *Subscriber {
	return first(st.db.Txn(false), byMIN, minKey(min))
}

// ByNumber returns the subscriber whom callers reach at that number, or nil.
func (st *Store) ByNumber(n ansi41.Number) *Subscriber {
	return first(st.db.Txn(false), byNumber, numberKey(n))
}

// ByESN returns the subscriber with that ESN, or nil.
func (st *Store) ByESN(esn ansi41.ESN) *Subscriber {
	return first(st.db.Txn(false), byESN, esnKey(esn))
}

// All yields the subscribers in the order of their MINs.
func (st *Store) All() iter.Seq[*Subscriber] {
	return func(yield func(*Subscriber) bool) {
		rows, _ := st.db.Txn(false).Get(table, byMIN.name) // fails only for an unknown index
		for row := rows.Next(); row != nil && yield(row.(*Subscriber)); {
			row = rows.Next()
		}
	}
}

func first(txn *memdb.Txn, i index, key []byte) *Subscriber {
	row, _ := txn.First(table, i.name, key) // fails only for an unknown index
	s, _ := row.(*Subscriber)
	return s
}

func (s *Subscriber) label() string {
	if s.Name == "" {
		return s.MIN.String()
	}
	return fmt.Sprintf("%q (%s)", s.Name, s.MIN)
}

func (s *Subscriber) validate() error {
	switch wait := s.Delivery.NoAnswerTime; {
	case s.MIN == 0 || s.MIN > maxMIN:
		return errors.New("a MIN is ten digits, and not all zero")
	case len(s.Accept) > MaxListed || len(s.Priority) > MaxListed:
		return fmt.Errorf("a list of callers holds %d at most", MaxListed)
	case wait < 0 || wait > maxNoAnswerTime || wait%time.Second != 0:
		return fmt.Errorf("the no-answer time %s is not whole seconds from 1 to 255", wait)
	}
	return nil
}
