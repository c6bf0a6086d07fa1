// Package manifest writes a generated folder with a list of its files, so that the next run replaces just those.
package manifest

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"

	"github.com/tourmaline-hdl/tourmaline/internal/output"
)

// Name is the manifest's file, and Version the version of its format.
const (
	Name    = "manifest.json"
	Version = 1
)

// Head is what every manifest has.
type Head struct {
	Version int      `json:"version"`
	Board   string   `json:"board"`
	Top     string   `json:"top"`
	Part    string   `json:"part"`
	Files   []string `json:"files"`
}

// Write puts the files into dir, with the manifest that describe makes of their names. It must have Head's keys.
func Write[Manifest any](dir string, files output.Files, describe func(names []string) Manifest) error {
	files = maps.Clone(files)
	files[Name] = nil
	text, err := json.MarshalIndent(describe(files.Names()), "", "  ")
	if err != nil {
		return err
	}
	files[Name] = append(text, '\n')
	return output.Folder(dir, files, generatedFiles(dir))
}

// generatedFiles lists what an earlier run wrote. Without a manifest of ours, that is nothing.
func generatedFiles(dir string) []string {
	var old Head
	text, err := os.ReadFile(filepath.Join(dir, Name))
	if err != nil || json.Unmarshal(text, &old) != nil || old.Version != Version || old.Top == "" {
		return nil
	}
	return old.Files
}
