package lockfree

import "testing"

func TestRetryWithNoExplorer(t *testing.T) {
	attempts := 0
	retry(func() bool { attempts++; return attempts == 3 })
	if attempts != 3 {
		t.Errorf("%d attempts were made, want 3", attempts)
	}
}
