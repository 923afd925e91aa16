package ordinary

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"reflect"
	"slices"

	"github.com/prolaag/prolaag/explore/internal/sim"
	"github.com/prolaag/prolaag/internal/kernel/seam"
)

// A map counts as one variable, as it does for Go.
func touchMap[M any](m M, use seam.Use, site *Site) M {
	if w := sim.Current(); w != nil && address(m) != nil {
		w.Touch(address(m), 1, nil, use, site)
	}
	return m
}

// GetMap announces a read of a map, and returns it.
func GetMap[M any](m M, site *Site) M { return touchMap(m, seam.Reads, site) }

// SetMap announces a change to some keys of a map, and returns it.
func SetMap[M any](m M, site *Site) M { return touchMap(m, seam.Writes|seam.Partly, site) }

// UpdateMap is GetMap and then SetMap.
func UpdateMap[M any](m M, site *Site) M { return SetMap(GetMap(m, site), site) }

// ClearMap announces that a map is about to be emptied, and returns it.
func ClearMap[M any](m M, site *Site) M { return touchMap(m, seam.Writes, site) }

// mostKeys is the size of the largest map of which every order is tried.
const mostKeys = 4

// Entries is range over a map. It tries every order, unless the loop is known
// to do the same in each.
func Entries[M ~map[K]V, K comparable, V any](m M, anyOrder bool, site *Site) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		w := sim.Current()
		if w == nil {
			for k, v := range m {
				if !yield(k, v) {
					return
				}
			}
			return
		}
		keys, sortable := sortedKeys(GetMap(m, site))
		if !anyOrder && len(keys) > 1 && (!sortable || len(keys) > mostKeys || w.Final()) {
			w.Uncontrolled("depends on the order of the map "+site.Name, fixedOrder)
		}
		known := map[K]bool{}
		for i := 0; i < len(keys) && !anyOrder; i++ {
			known[keys[i]] = true
		}
		for len(keys) > 0 {
			next := 0
			if !anyOrder {
				next = w.Pick(len(keys))
			}
			k := keys[next]
			keys = slices.Delete(keys, next, next+1)
			v, ok := GetMap(m, site)[k]
			if ok && !yield(k, v) {
				return
			}
			if !anyOrder { // the other kind of loop adds no key
				for k := range m {
					if !known[k] {
						w.Uncontrolled("adds a key to the map "+site.Name+" in a range over it, which Go may visit or not", fixedOrder)
					}
				}
				maps.DeleteFunc(known, func(k K, _ bool) bool { _, ok := m[k]; return !ok })
			}
		}
	}
}

const fixedOrder = "range over slices.Sorted(maps.Keys(m)), or keep the keys in a slice"

// Turns is range over a map with no variable. Only the number of turns shows, and
// that is certain unless the keys change.
func Turns[M ~map[K]V, K comparable, V any](m M, site *Site) func(yield func() bool) {
	return func(yield func() bool) {
		size := len(GetMap(m, site))
		for range m {
			if !yield() {
				return
			}
			if w := sim.Current(); w != nil && len(GetMap(m, site)) != size {
				w.Uncontrolled("changes the keys of the map "+site.Name+" in a range over it", fixedOrder)
			}
		}
	}
}

// sortedKeys reports whether their order is the same in every execution.
func sortedKeys[M ~map[K]V, K comparable, V any](m M) (keys []K, sortable bool) {
	for k := range m {
		keys = append(keys, k)
	}
	if !hasNoAddress(reflect.TypeFor[K]()) {
		return keys, false
	}
	slices.SortFunc(keys, func(a, b K) int { return cmp.Compare(fmt.Sprintf("%#v", a), fmt.Sprintf("%#v", b)) })
	return keys, true
}

func hasNoAddress(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return hasNoAddress(t.Elem())
	case reflect.Struct:
		for field := range t.Fields() {
			if !hasNoAddress(field.Type) {
				return false
			}
		}
		return true
	}
	return t.Kind() <= reflect.Complex128 || t.Kind() == reflect.String
}
