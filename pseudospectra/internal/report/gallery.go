package report

import "example.com/eigsupport/cmplxmat/gallery"

// GalleryEntry is a [gallery.Entry] with its names in JSON.
type GalleryEntry struct {
	Name        string `json:"name"`
	Description string `json:"description"`
	MaxOrder    int    `json:"max_order"`
}

// Gallery lists the test matrices.
func Gallery() []GalleryEntry {
	var entries []GalleryEntry
	for _, e := range gallery.List() {
		entries = append(entries, GalleryEntry{e.Name, e.Description, e.MaxOrder})
	}
	return entries
}
