package tokens

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

// JSON walks JSON within the limits. Its methods take a value's first token, and read the value to its end.
type JSON struct {
	decoder *json.Decoder
	text    *ration
	depth   int
}

// NewJSON starts on UTF-8 text.
func NewJSON(r io.Reader) *JSON {
	text := &ration{Reader: r, most: MaxBytes}
	decoder := json.NewDecoder(withoutRecordMarks{text})
	decoder.UseNumber()
	return &JSON{decoder: decoder, text: text}
}

// Next returns io.EOF only between the file's outermost values.
func (r *JSON) Next() (json.Token, error) {
	r.text.renew()
	token, err := r.decoder.Token()
	switch token {
	case json.Delim('['), json.Delim('{'):
		if r.depth++; r.depth > MaxDepth {
			return nil, errTooDeep
		}
	case json.Delim(']'), json.Delim('}'):
		r.depth--
	}
	return token, r.explain(err)
}

// Unread returns what has been taken from the text, but lies after the last token.
func (r *JSON) Unread() io.Reader { return r.decoder.Buffered() }

func (r *JSON) explain(err error) error {
	if errors.As(err, new(*json.SyntaxError)) {
		return fmt.Errorf("the JSON is damaged near byte %d: %w", r.decoder.InputOffset(), err)
	} else if err != nil && (err != io.EOF || r.depth > 0) {
		return brokeOff(err)
	}
	return err
}

// RawElements hands each element of an array to visit as its text, which is far quicker than token by token.
func (r *JSON) RawElements(first json.Token, visit func(text []byte) error) error {
	if first != json.Delim('[') {
		return r.Skip(first)
	}
	var text json.RawMessage
	for r.text.renew(); r.decoder.More(); r.text.renew() {
		if err := r.decoder.Decode(&text); err != nil {
			return r.explain(err)
		} else if err := visit(text); err != nil {
			return err
		}
	}
	_, err := r.Next()
	return err
}

// Append writes a value again after text, without any space.
func (r *JSON) Append(text []byte, first json.Token) (_ []byte, err error) {
	start := len(text) + 1
	element := func(prefix []byte, value json.Token) (err error) {
		if len(text) > start {
			text = append(text, ',')
		}
		text, err = r.Append(append(text, prefix...), value)
		return err
	}
	switch first {
	case json.Delim('['):
		text = append(text, '[')
		err = r.Elements(first, func(value json.Token) error { return element(nil, value) })
		return append(text, ']'), err
	case json.Delim('{'):
		text = append(text, '{')
		err = r.Members(first, func(key string, value json.Token) error {
			quoted, _ := json.Marshal(key) // any string can be
			return element(append(quoted, ':'), value)
		})
		return append(text, '}'), err
	}
	scalar, err := json.Marshal(first)
	return append(text, scalar...), err
}

// Elements hands the first token of each element of an array to visit. Any other value has none.
func (r *JSON) Elements(first json.Token, visit func(json.Token) error) error {
	if first != json.Delim('[') {
		return r.Skip(first)
	}
	for {
		token, err := r.Next()
		if err != nil || token == json.Delim(']') {
			return err
		}
		if err := visit(token); err != nil {
			return err
		}
	}
}

// Members hands each key of an object to visit, with the first token of its value. Any other value has none.
func (r *JSON) Members(first json.Token, visit func(key string, value json.Token) error) error {
	if first != json.Delim('{') {
		return r.Skip(first)
	}
	for {
		token, err := r.Next()
		key, isKey := token.(string)
		if !isKey {
			return err
		}
		if token, err = r.Next(); err != nil {
			return err
		}
		if err := visit(key, token); err != nil {
			return err
		}
	}
}

// Skip reads past a value.
func (r *JSON) Skip(first json.Token) (err error) {
	if _, opens := first.(json.Delim); opens {
		for inside := r.depth; r.depth >= inside && err == nil; {
			_, err = r.Next()
		}
	}
	return err
}

// Scalar returns a string or a number as text, and "" for any other value.
func (r *JSON) Scalar(first json.Token) (string, error) {
	switch value := first.(type) {
	case string:
		return value, nil
	case json.Number:
		return string(value), nil
	}
	return "", r.Skip(first)
}

// withoutRecordMarks blanks the character that parts the texts of a JSON sequence.
type withoutRecordMarks struct{ io.Reader }

func (r withoutRecordMarks) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	for i, c := range p[:n] {
		if c == '\x1e' {
			p[i] = ' '
		}
	}
	return n, err
}
