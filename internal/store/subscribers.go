package store

import (
	"database/sql"
	"encoding/json"
	"fmt"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/features"
)

// Subscribers returns the saved subscribers in the order of their MINs.
func (s *Store) Subscribers() (all []features.Subscriber, err error) {
	err = eachRow(s.reader, func(rows *sql.Rows) error {
		var key ansi41.MIN
		var data sql.RawBytes
		if err := rows.Scan(&key, &data); err != nil {
			return err
		}
		var subscriber features.Subscriber
		if err := json.Unmarshal(data, &subscriber); err != nil {
			return fmt.Errorf("subscriber %s: %w", key, err)
		}
		all = append(all, subscriber)
		return nil
	}, `SELECT min, json FROM subscribers ORDER BY min`)
	return all, s.named(err)
}

// PutSubscribers saves all the subscribers or none, replacing those with the
// same MIN. It waits for the disk.
func (s *Store) PutSubscribers(subscribers ...features.Subscriber) error {
	// Encoding comes first, as records wait while the transaction is open.
	encoded := make([][]byte, len(subscribers))
	for i := range subscribers {
		var err error
		if encoded[i], err = json.Marshal(&subscribers[i]); err != nil {
			return err
		}
	}
	return s.named(transact(s.db, func(tx *sql.Tx) error {
		put, err := tx.Prepare(`INSERT OR REPLACE INTO subscribers VALUES (?, ?)`)
		for i := 0; err == nil && i < len(encoded); i++ {
			_, err = put.Exec(subscribers[i].MIN, string(encoded[i]))
		}
		return err
	}))
}

// DeleteSubscriber forgets a subscriber, if it is there. It waits for the disk.
func (s *Store) DeleteSubscriber(key ansi41.MIN) error {
	_, err := s.db.Exec(`DELETE FROM subscribers WHERE min = ?`, key)
	return s.named(err)
}
