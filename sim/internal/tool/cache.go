package tool

import (
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"time"
)

// CacheVariable names the environment variable that moves the cache.
const CacheVariable = "TOURMALINE_CACHE"

// keepFor is how long an entry outlives its last use.
const keepFor = 14 * 24 * time.Hour

// Cached returns the folder of products for a key, which must hold all that they depend on. If there is none yet, build
// is called with a scratch folder, and returns the paths of the products. An entry appears whole or not at all.
func Cached(ctx context.Context, key []string, build func(scratch string) (products []string, err error)) (string, error) {
	root, err := cacheRoot()
	if err != nil {
		return "", fmt.Errorf("cannot keep simulator builds (set %s to a writable folder): %w", CacheVariable, err)
	}
	hash := sha256.New()
	for _, part := range key {
		fmt.Fprintf(hash, "%d:%s", len(part), part)
	}
	entry := filepath.Join(root, fmt.Sprintf("%x", hash.Sum(nil)[:16]))
	if touch(entry) {
		return entry, nil
	}

	lock, err := os.Create(entry + ".lock")
	if err != nil {
		return "", err
	}
	defer os.Remove(lock.Name())
	defer lock.Close()
	for isLocked(lock) {
		select {
		case <-ctx.Done():
			return "", context.Cause(ctx)
		case <-time.After(50 * time.Millisecond):
		}
	}
	if touch(entry) {
		return entry, nil
	}
	prune(root)
	return entry, fill(entry, build)
}

func cacheRoot() (root string, err error) {
	if root = os.Getenv(CacheVariable); root == "" {
		if root, err = os.UserCacheDir(); err != nil {
			return "", err
		}
		root = filepath.Join(root, "tourmaline")
	}
	if root, err = filepath.Abs(filepath.Join(root, "sim")); err != nil {
		return "", err
	}
	return root, os.MkdirAll(root, 0o777)
}

// touch reports whether an entry exists, and marks it as used.
func touch(entry string) bool {
	os.Chtimes(entry, time.Time{}, time.Now()) // a cache that is read-only still serves
	_, err := os.Stat(entry)
	return err == nil
}

func fill(entry string, build func(scratch string) ([]string, error)) error {
	// The build is not done in the cache, whose path may hold blanks that make cannot take.
	scratch, err := os.MkdirTemp("", "tourmaline-build-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	products, err := build(scratch)
	if err != nil {
		return err
	}
	staged, err := os.MkdirTemp(filepath.Dir(entry), filepath.Base(entry)+".")
	if err != nil {
		return err
	}
	defer os.RemoveAll(staged)
	for _, product := range products {
		content, err := os.ReadFile(product)
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(staged, filepath.Base(product)), content, 0o777); err != nil {
			return err
		}
	}
	if err := os.Rename(staged, entry); err != nil && !touch(entry) {
		return err
	}
	return nil
}

var entryName = regexp.MustCompile(`^[0-9a-f]{32}(\.\w+)?$`)

// prune removes entries that have long been unused. Whatever it fails to remove does no harm.
func prune(root string) {
	entries, _ := os.ReadDir(root)
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && entryName.MatchString(entry.Name()) && time.Since(info.ModTime()) > keepFor {
			os.RemoveAll(filepath.Join(root, entry.Name()))
		}
	}
}
