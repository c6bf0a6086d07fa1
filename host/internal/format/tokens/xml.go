package tokens

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
)

var (
	startsXML = regexp.MustCompile(`^<(\?xml|!--|!DOCTYPE|(\w+:)?(gpx|kml|svg)\b|[\w:]+[\s>](?s:.*)(</|/>))`)
	prolog    = regexp.MustCompile(`(?s)^(\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(\[.*?\]\s*)?>)*<([\w.-]+:)?([\w.-]+)`)
)

// IsXML goes by the start of a file.
func IsXML(start string) bool { return startsXML.MatchString(start) }

// Root returns the name of the first element, if the start of a file is XML and shows it.
func Root(start string) string {
	if match := prolog.FindStringSubmatch(start); match != nil {
		return match[len(match)-1]
	}
	return ""
}

// XML walks the elements of a file. It expands no entity but those of HTML, which are single characters.
type XML struct {
	decoder *xml.Decoder
	text    *ration
	depth   int
}

// NewXML starts on UTF-8 text, with a limit on one tag or text.
func NewXML(r io.Reader, mostBytes int) *XML {
	text := &ration{Reader: r, most: mostBytes}
	x := &XML{decoder: xml.NewDecoder(text), text: text}
	x.decoder.Entity = xml.HTMLEntity
	x.decoder.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil }
	return x
}

// Walk hands the outermost elements to visit, which must read each to its end. Its errors name the line.
func (x *XML) Walk(visit func(xml.StartElement) error) error {
	_, err := x.Content(xml.StartElement{}, visit)
	if err == nil {
		return nil
	}
	if syntax := new(xml.SyntaxError); errors.As(err, &syntax) {
		err = fmt.Errorf("the XML is damaged: %s", lines.OneLine(fmt.Sprintf("%.100s", syntax.Msg)))
		if strings.Contains(syntax.Msg, "entity") && strings.HasSuffix(syntax.Msg, ";") {
			err = fmt.Errorf("%w (an entity that a file declares is never expanded: save it without any)", err)
		}
	}
	return lines.Line{Number: x.Line()}.Errorf("%w", err)
}

// Line returns the number of the line where the last token ended.
func (x *XML) Line() int {
	line, _ := x.decoder.InputPos()
	return line
}

// Content reads up to the end of an element. It hands each child to visit, which must read that to its end, and
// returns the text after the last. Raw tokens spare the decoder a table of name spaces, which a file could fill
// without bound.
func (x *XML) Content(e xml.StartElement, visit func(xml.StartElement) error) (string, error) {
	if x.depth > MaxDepth {
		return "", errTooDeep
	}
	x.depth++
	defer func() { x.depth-- }()
	var text []byte
	for {
		x.text.renew()
		token, err := x.decoder.RawToken()
		if err == io.EOF && e.Name.Local == "" {
			return "", nil
		} else if err != nil {
			return "", brokeOff(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			text = text[:0]
			if err := visit(token); err != nil {
				return "", err
			}
		case xml.EndElement:
			if token.Name.Local != e.Name.Local {
				return "", fmt.Errorf("the XML is damaged: %s ends inside %s",
					lines.Quote(token.Name.Local), lines.Quote(e.Name.Local))
			}
			return string(text), nil
		case xml.CharData:
			if text = append(text, token...); len(text) > x.text.most {
				return "", x.text.errTooLong()
			}
		}
	}
}

// Skip reads past an element.
func (x *XML) Skip(e xml.StartElement) error {
	_, err := x.Content(e, x.Skip)
	return err
}

// Escape keeps a user's text from being markup, also in an attribute.
func Escape(text string) string {
	var escaped strings.Builder
	xml.EscapeText(&escaped, []byte(text)) // a Builder cannot fail
	return escaped.String()
}
