package main

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"
	"unicode/utf8"
)

func isTerminal(f *os.File) bool {
	info, err := f.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}

// progress keeps one line of a terminal up to date once the work has lasted a
// while, and wipes it at the end.
type progress struct {
	w     io.Writer
	after time.Duration

	mutex          sync.Mutex
	timer          *time.Timer
	started        time.Time
	stage, percent string
	width          int // of the line on show
	stopped        bool
}

// startProgress returns a progress line that stays silent if after is 0.
func startProgress(w io.Writer, after time.Duration) *progress {
	return &progress{w: w, after: after, stopped: after == 0}
}

// begin names the work from now on. The first call starts the clock.
func (p *progress) begin(stage string) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.stage, p.percent = stage, ""
	if p.timer == nil && !p.stopped {
		p.started, p.timer = time.Now(), time.AfterFunc(p.after, p.show)
	}
}

// advance tells how much of the stage is done.
func (p *progress) advance(done, total int) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.percent = fmt.Sprintf(" %.0f%%", 100*float64(done)/float64(total))
}

func (p *progress) show() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.stopped {
		return
	}
	line := fmt.Sprintf("psa: %s%s, %.0f s", p.stage, p.percent, time.Since(p.started).Seconds())
	p.width = max(p.width, utf8.RuneCountInString(line))
	fmt.Fprintf(p.w, "\r%-*s", p.width, line)
	p.timer.Reset(p.after / 5)
}

// stop wipes the line for good. It may be called again.
func (p *progress) stop() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.width > 0 {
		fmt.Fprintf(p.w, "\r%*s\r", p.width+len("^C"), "") // the terminal may have echoed Ctrl-C
	}
	p.stopped, p.width = true, 0
}
