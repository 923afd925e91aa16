package tests

import (
	"flag"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/prolaag/prolaag/tests/internal/harness"
)

// These tests hold the listings and stories of every page to the source and to a
// run. docs/testing.md says how a page asks for them.

var update = flag.Bool("update", false, "rewrite the listings and stories in README.md and docs/")

var (
	// A link to a file, whose title names declarations, and then their text.
	listingBlock = regexp.MustCompile("(?ms)^\\[[^\n]*\\]\\((\\S+) \"([^\"]+)\"\\):?\n\n```go\n(.*?)^```$")
	// A command alone in its block, perhaps piped to grep, and what the prose needs of its output.
	storyBlock = regexp.MustCompile("(?m)^```console\n\\$ prolaag (explore [^|\n]+?)(?: \\| grep -E '(.*)')?\n((?:(?:[^$`\n].*)?\n)*)```\n(?:<!-- shows: (.*) -->)?")
	// Such a block is no story if it has only the start of the verdict line.
	bareVerdict = regexp.MustCompile(`^\S+: \w+\n$`)
)

// regenerate holds one group of each match to what fresh makes of all its groups.
func regenerate(t *testing.T, block *regexp.Regexp, group int, fresh func(page string, match []string) string) {
	found := false
	for _, page := range pages(t) {
		old := readPage(t, page)
		text := block.ReplaceAllStringFunc(old, func(whole string) string {
			found = true
			match, at := block.FindStringSubmatch(whole), block.FindStringSubmatchIndex(whole)
			now := fresh(page, match)
			if now != match[group] && !*update {
				t.Errorf("%s is out of date (go test ./tests -run Book -update):\n%s\nshould have\n%s", page, whole, now)
			}
			return whole[:at[2*group]] + now + whole[at[2*group+1]:]
		})
		if *update && text != old {
			if err := os.WriteFile(filepath.Join(harness.Root, page), []byte(text), 0o666); err != nil {
				t.Fatal(err)
			}
		}
	}
	if !found {
		t.Errorf("no page matches %s", block)
	}
}

func TestBookListings(t *testing.T) {
	regenerate(t, listingBlock, 3, func(page string, m []string) string {
		file := path.Join(path.Dir(page), m[1])
		all, err := declarations(filepath.Join(harness.Root, file))
		var listing []string
		for name := range strings.FieldsSeq(m[2]) {
			if all[name] == "" {
				t.Errorf("%s lists %s, which %s does not declare (%v)", page, name, file, err)
				return m[3]
			}
			listing = append(listing, all[name]+"\n")
		}
		return strings.Join(listing, "\n")
	})
}

// declarations returns the text of a file's declarations, without their doc
// comments. A method is Type.Method, and a group has the name of its first member.
func declarations(name string) (map[string]string, error) {
	text, err := os.ReadFile(name)
	if err != nil {
		return nil, err
	}
	file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	all := map[string]string{}
	for _, d := range file.Decls {
		name := firstName(d)
		if f, ok := d.(*ast.FuncDecl); ok {
			if name = f.Name.Name; f.Recv != nil {
				name = fmt.Sprintf("%s.%s", firstName(f.Recv.List[0].Type), name)
			}
		}
		all[name] = string(text[d.Pos()-file.FileStart : d.End()-file.FileStart])
	}
	return all, nil
}

func firstName(n ast.Node) string {
	for n := range ast.Preorder(n) {
		if id, ok := n.(*ast.Ident); ok {
			return id.Name
		}
	}
	return ""
}

func TestBookStories(t *testing.T) {
	regenerate(t, storyBlock, 3, func(page string, m []string) string {
		command, filter, shows := m[1], regexp.MustCompile(m[2]), m[4]
		if bareVerdict.MatchString(m[3]) {
			return m[3]
		}
		var story string
		// Only on one core is the number of executions the same in every run.
		search := harness.Call{Args: strings.Fields(command), Env: []string{"GOMAXPROCS=1"}}
		for line := range strings.Lines(search.Run(t).Exits(1).Stdout) {
			if filter.MatchString(line) {
				story += line
			}
		}
		// No update can mend this: the story has changed, and the prose must follow.
		if !regexp.MustCompile("(?s)" + strings.ReplaceAll(shows, " ... ", ".*")).MatchString(story) {
			t.Errorf("%s tells of %q, but prolaag %s prints\n%s", page, shows, command, story)
		}
		return story
	})
}
