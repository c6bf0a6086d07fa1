package geofile

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

// jsonReader walks JSON within the limits. Its methods take a value's first token, and read the value to its end.
type jsonReader struct {
	decoder *json.Decoder
	text    *ration
	depth   int
}

func newJSONReader(text *ration) jsonReader {
	decoder := json.NewDecoder(withoutRecordMarks{text})
	decoder.UseNumber()
	return jsonReader{decoder: decoder, text: text}
}

// next returns io.EOF only between the file's outermost values.
func (r *jsonReader) next() (json.Token, error) {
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
	if errors.As(err, new(*json.SyntaxError)) {
		return nil, fmt.Errorf("the JSON is damaged near byte %d: %w", r.decoder.InputOffset(), err)
	} else if err != nil && (err != io.EOF || r.depth > 0) {
		return nil, brokeOff(err)
	}
	return token, err
}

// elements hands the first token of each element of an array to visit. Any other value has none.
func (r *jsonReader) elements(first json.Token, visit func(json.Token) error) error {
	if first != json.Delim('[') {
		return r.skip(first)
	}
	for {
		token, err := r.next()
		if err != nil || token == json.Delim(']') {
			return err
		}
		if err := visit(token); err != nil {
			return err
		}
	}
}

// members hands each key of an object to visit, with the first token of its value. Any other value has none.
func (r *jsonReader) members(first json.Token, visit func(key string, value json.Token) error) error {
	if first != json.Delim('{') {
		return r.skip(first)
	}
	for {
		token, err := r.next()
		key, isKey := token.(string)
		if !isKey {
			return err
		}
		if token, err = r.next(); err != nil {
			return err
		}
		if err := visit(key, token); err != nil {
			return err
		}
	}
}

func (r *jsonReader) skip(first json.Token) (err error) {
	if _, opens := first.(json.Delim); opens {
		for inside := r.depth; r.depth >= inside && err == nil; {
			_, err = r.next()
		}
	}
	return err
}

// scalar returns a string or a number as text, and "" for any other value.
func (r *jsonReader) scalar(first json.Token) (string, error) {
	switch value := first.(type) {
	case string:
		return value, nil
	case json.Number:
		return string(value), nil
	}
	return "", r.skip(first)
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
