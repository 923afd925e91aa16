package rewrite

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

func (f *file) anyOverlap(these, those []*types.Var, in ast.Node) bool {
	return slices.ContainsFunc(these, func(a *types.Var) bool {
		return slices.ContainsFunc(those, func(b *types.Var) bool { return f.overlap(a, b, in) })
	})
}

// overlap reports whether two variables or fields may name the same memory within
// a node. It does not look into structs: a field counts as one variable for all of them.
func (f *file) overlap(a, b *types.Var, in ast.Node) bool {
	if a == b {
		return true
	}
	for _, x := range levels(a.Type()) {
		for _, y := range levels(b.Type()) {
			if refersTo(x, y) || refersTo(y, x) {
				return !f.standsAlone(a, in) && !f.standsAlone(b, in)
			}
		}
	}
	return false
}

// levels returns a type, that of its elements, that of theirs, and so on.
func levels(t types.Type) (all []types.Type) {
	for t = t.Underlying(); !slices.Contains(all, t); {
		all = append(all, t)
		if holder, ok := t.(interface{ Elem() types.Type }); ok {
			t = holder.Elem().Underlying()
		}
	}
	return all
}

// refersTo reports whether a value of one type may lead to the memory of a value of another.
func refersTo(from, to types.Type) bool {
	switch from := from.(type) {
	case *types.Map:
		return types.Identical(from, to)
	case *types.Slice:
		array, ok := to.(*types.Array)
		return types.Identical(from, to) || ok && types.Identical(from.Elem(), array.Elem())
	case *types.Pointer:
		return !is[*types.Struct](to) && types.Identical(from.Elem().Underlying(), to)
	}
	return false
}

// standsAlone reports whether a local variable has memory that no other name can
// lead to: it is made afresh, and is never copied, sliced or pointed at.
func (f *file) standsAlone(v *types.Var, in ast.Node) bool {
	all := levels(v.Type())
	if v.Kind() != types.LocalVar || len(all) > 2 || is[*types.Pointer](all[0]) {
		return false
	}
	reference := is[*types.Map](all[0]) || is[*types.Slice](all[0])
	for in != nil && !(in.Pos() <= v.Pos() && v.Pos() < in.End()) {
		in = f.parents[in]
	}
	if in == nil {
		return false
	}
	for n := range ast.Preorder(in) {
		if name, ok := n.(*ast.Ident); ok && f.ObjectOf(name) == v && f.shares(name, reference) {
			return false
		}
	}
	return true
}

// shares reports whether one use of a variable may give its memory a second name.
func (f *file) shares(name *ast.Ident, reference bool) bool {
	use := ast.Node(name)
	if index, ok := f.parents[name].(*ast.IndexExpr); ok {
		if index.X != name {
			return false
		}
		use, reference = index, false // an element is copied by value
	}
	switch parent := f.parents[use].(type) {
	case *ast.UnaryExpr:
		return parent.Op == token.AND
	case *ast.SliceExpr, *ast.ParenExpr:
		return true
	case *ast.SelectorExpr: // a method may take its address
		_, method := f.Uses[parent.Sel].(*types.Func)
		return method
	case *ast.RangeStmt:
		return reference && parent.X != use
	case *ast.CallExpr:
		return reference && !f.keepsNoArgument(parent)
	case *ast.AssignStmt:
		i := slices.Index(parent.Lhs, use.(ast.Expr))
		return reference && (i < 0 || len(parent.Rhs) != len(parent.Lhs) || !f.isFresh(parent.Rhs[i], name))
	case *ast.ValueSpec:
		i := slices.Index(parent.Names, name)
		return reference && (i < 0 || len(parent.Values) > 0 && (len(parent.Values) != len(parent.Names) || !f.isFresh(parent.Values[i], name)))
	}
	return reference
}

func (f *file) keepsNoArgument(c *ast.CallExpr) bool {
	if assignment, ok := f.parents[c].(*ast.AssignStmt); ok && f.builtin(c) == "append" {
		return len(assignment.Lhs) == 1 && types.ExprString(assignment.Lhs[0]) == types.ExprString(c.Args[0])
	}
	return oneOf(f.builtin(c), "len cap delete clear copy") ||
		oneOf(fullName(f.callee(c.Fun)), "slices.Sort slices.Equal slices.Contains sort.Ints sort.Strings maps.Equal fmt.Sprint fmt.Sprintf")
}

// isFresh reports whether a value for a variable is new memory, or the variable's own.
func (f *file) isFresh(value ast.Expr, name *ast.Ident) bool {
	if c, ok := value.(*ast.CallExpr); ok {
		return f.builtin(c) == "make" || f.builtin(c) == "append" && types.ExprString(c.Args[0]) == name.Name
	}
	_, literal := value.(*ast.CompositeLit)
	return literal
}
