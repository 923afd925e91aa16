//go:build !prolaag

package kernel

import (
	"reflect"
	"slices"
	"testing"
)

// The collector does not scan the kernel's tables, so it would free whatever only
// they point at. Each pointer in them needs a reason why that cannot happen.
func TestTablesKeepNothingAlive(t *testing.T) {
	want := []string{
		"cpu.clock.alarms.heap", // a table
		"cpu.idler",             // in a table
		"cpu.sys",               // the machine has it
		"pcb.nodes.owner",       // in a table
		"pcb.process",           // the machine has its finish; tests/suite checks that
		"pcb.sys",               // the machine has it
	}
	got := slices.Concat(pointersIn("cpu", reflect.TypeFor[cpu]()), pointersIn("pcb", reflect.TypeFor[pcb]()))
	if slices.Sort(got); !slices.Equal(got, want) {
		t.Errorf("the tables have the pointers\n%v, but these are known to be safe:\n%v", got, want)
	}
}

func pointersIn(path string, t reflect.Type) (paths []string) {
	switch t.Kind() {
	case reflect.Array:
		return pointersIn(path, t.Elem())
	case reflect.Struct:
		for field := range t.Fields() {
			paths = append(paths, pointersIn(path+"."+field.Name, field.Type)...)
		}
	case reflect.Pointer, reflect.UnsafePointer, reflect.Slice, reflect.String, reflect.Map, reflect.Chan, reflect.Func, reflect.Interface:
		paths = []string{path}
	}
	return paths
}
