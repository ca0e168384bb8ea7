package config

import (
	"time"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/ber"
)

func optionsSection() Field[Setup] {
	fields := Within(func(s *Setup) *call.Options { return &s.Options }, optionFields()...)
	section := Group("options", "The choices that the standards leave to a network.", fields...)
	read := section.read
	section.read = func(s *Setup, n *Node) error {
		if err := read(s, n); err != nil {
			return err
		}
		return n.Wrap(s.Options.Validate())
	}
	return section
}

func optionFields() []Field[call.Options] {
	type options = call.Options
	fields := []Field[options]{
		Key("ah-end", "What END does to an AH-held caller (table 1.1c). The default is recall.", Switch("recall", "release"),
			func(o *options) *bool { return &o.ReleaseOnEnd }),
		Key("ah-during-cw", "What AH on a waiting call does to the call in progress (table 1.1b). The default is keep-first.",
			Switch("keep-first", "release-first"), func(o *options) *bool { return &o.ReleaseFirstCall }),
		Key("recall-tone", "A held party hears ringback during recall (table 1.1c).", Bool(), func(o *options) *bool { return &o.RecallTone }),
		Key("warning-tone", "The mobile hears a tone when a flash changes its connection (3.2.2).", Bool(),
			func(o *options) *bool { return &o.WarningTone }),
		Key("authenticate-flash", "Each flash is authenticated (3.2.2 step 1).", Bool(), func(o *options) *bool { return &o.AuthenticateFlash }),
		Key("ah-guard", "Releases a call that AH has held for so long. The default is off.", guardType(),
			func(o *options) *time.Duration { return &o.Guard }),
		Key("ah-signal", "How a serving MSC sends AH; an anchor accepts both. The default is indicator.", Switch("indicator", "digits"),
			func(o *options) *bool { return &o.SignalDigits }),
		Key("ah-notify", "Tells the caller of hold and retrieval, by ISUP CPG or SIP.", Bool(), func(o *options) *bool { return &o.Notify }),
		Key("path-minimization", "Takes a tandem out of the path, by HandoffToThird.", Bool(), func(o *options) *bool { return &o.PathMinimization }),
		KeyFunc("timers", "Any timer, by name.", timersType(), func(o *options, t map[call.Timer]time.Duration) error { o.Timers = t; return nil }),
	}
	return append(fields, Within(func(o *options) *call.CodePoints { return &o.CodePoints }, codePointFields()...)...)
}

func guardType() Type[time.Duration] {
	t := Parsed("off, or a duration", func(s string) (time.Duration, error) {
		if word := fold(s); word == "off" || word == "false" {
			return 0, nil
		}
		return ParseDuration(s)
	})
	t.JSON, t.Pattern = nil, "^(off|"+DurationPattern+")$"
	return t
}

func timersType() Type[map[call.Timer]time.Duration] {
	var names []call.Timer
	for _, spec := range call.TimerTable() {
		names = append(names, spec.Name)
	}
	return Table("timer", names, Timer())
}

func codePointFields() []Field[call.CodePoints] {
	type points = call.CodePoints
	value := Int[ansi41.CDMAFeatureIndicator](1, 255)
	return []Field[points]{
		Key("ah-tag", "The tag of CDMA_FeatureIndicator. The default, 324, is provisional.", Int[ansi41.Tag](1, ber.MaxTagNumber),
			func(p *points) *ansi41.Tag { return &p.Tag }),
		Key("ah-invoke", "Its value to invoke AH. The default, 3, is provisional.", value, func(p *points) *ansi41.CDMAFeatureIndicator { return &p.Invoke }),
		Key("ah-retrieve", "Its value to retrieve. The default, 4, is provisional.", value, func(p *points) *ansi41.CDMAFeatureIndicator { return &p.Retrieve }),
		Key("ah-invoke-code", `The feature code to invoke AH. The default, "*45", is provisional.`, Number(), func(p *points) *ansi41.Number { return &p.InvokeCode }),
		Key("ah-retrieve-code", `The feature code to retrieve. The default, "*450", is provisional.`, Number(), func(p *points) *ansi41.Number { return &p.RetrieveCode }),
		Key("conference-code", `The code before a number that invokes Conference Calling. The default is "*61".`, Number(),
			func(p *points) *ansi41.Number { return &p.ConferenceCode }),
	}
}
