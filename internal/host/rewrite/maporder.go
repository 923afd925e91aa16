package rewrite

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// worksInAnyOrder reports whether a loop over a map is sure to have the same
// effect in every order: it adds up, asserts, copies or deletes by its key, or
// collects into a slice that the next statement sorts.
func (f *file) worksInAnyOrder(loop *ast.RangeStmt) bool {
	o := &orderless{file: f, loop: loop}
	if loop.Tok != token.DEFINE || !o.statement(loop.Body) {
		return false
	}
	// What it accumulates depends on the order until it has ended.
	if f.anyOverlap(o.results, o.inputs, loop) {
		return false
	}
	// Of the map itself, a turn may change only its own entry.
	ranged := types.NewVar(token.NoPos, nil, "", f.TypeOf(loop.X))
	if name, ok := ast.Unparen(loop.X).(*ast.Ident); ok && f.root(name) != nil {
		ranged = f.root(name)
	}
	return !f.anyOverlap(o.indexed, []*types.Var{ranged}, loop)
}

type orderless struct {
	*file
	loop            *ast.RangeStmt
	results, inputs []*types.Var
	indexed         []*types.Var // the results that are changed at another index than the key
	operators       map[*types.Var]string
}

func (o *orderless) reads(all ...ast.Expr) bool {
	for _, e := range all {
		if c, ok := e.(*ast.CallExpr); ok && fullName(o.callee(c.Fun)) == "fmt.Sprintf" && o.reads(c.Args...) {
			continue
		}
		if o.inputs = append(o.inputs, o.mentions(e)...); !o.computes(e) {
			return false
		}
	}
	return true
}

// accumulates notes a result, which must always be combined in the same way.
func (o *orderless) accumulates(e ast.Expr, operator string) bool {
	var v *types.Var
	switch e := e.(type) {
	case *ast.Ident:
		v = o.root(e)
	case *ast.SelectorExpr:
		v, _ = o.Uses[e.Sel].(*types.Var)
	case *ast.IndexExpr:
		if !o.reads(e.Index) || !o.accumulates(e.X, operator) {
			return false
		}
		if !o.isKey(e.Index) {
			o.indexed = append(o.indexed, o.results[len(o.results)-1])
		}
		return true
	}
	if o.operators == nil {
		o.operators = map[*types.Var]string{}
	}
	before := o.operators[v]
	o.results, o.operators[v] = append(o.results, v), operator
	return v != nil && o.computes(e) && (before == "" || before == operator) && !slices.ContainsFunc(o.results, func(other *types.Var) bool {
		return o.operators[other] != operator && o.overlap(v, other, o.loop)
	})
}

func (o *orderless) isKey(e ast.Expr) bool {
	name, ok := e.(*ast.Ident)
	return ok && o.Uses[name] != nil && o.Uses[name] == o.Defs[o.loop.Key.(*ast.Ident)]
}

func (o *orderless) statement(s ast.Stmt) bool {
	switch s := s.(type) {
	case nil:
		return true
	case *ast.BlockStmt:
		return !slices.ContainsFunc(s.List, func(s ast.Stmt) bool { return !o.statement(s) })
	case *ast.IfStmt:
		return o.statement(s.Init) && o.reads(s.Cond) && o.statement(s.Body) && o.statement(s.Else)
	case *ast.BranchStmt:
		return s.Tok == token.CONTINUE && s.Label == nil
	case *ast.IncDecStmt:
		return o.accumulates(s.X, "+=")
	case *ast.AssignStmt:
		return s.Tok == token.DEFINE && o.reads(s.Rhs...) || len(s.Lhs) == 1 && o.assignment(s.Lhs[0], s.Tok, s.Rhs[0])
	case *ast.ExprStmt:
		c, ok := s.X.(*ast.CallExpr)
		if ok && o.builtin(c) == "delete" {
			return o.isKey(c.Args[1]) && o.accumulates(c.Args[0], "by key")
		}
		const t = prolaag + "/explore.T."
		return ok && oneOf(fullName(o.callee(c.Fun)), t+"Assert "+t+"Failf "+t+"Outcome") && o.reads(c.Args...)
	}
	return false
}

func (o *orderless) assignment(target ast.Expr, operator token.Token, value ast.Expr) bool {
	if operator != token.ASSIGN {
		basic, ok := o.under(target).(*types.Basic)
		return ok && basic.Info()&types.IsInteger != 0 && oneOf(operator.String(), "+= -= *= |= &= ^=") && o.accumulates(target, operator.String()) && o.reads(value)
	}
	if index, ok := target.(*ast.IndexExpr); ok && o.isKey(index.Index) {
		return o.accumulates(index.X, "by key") && o.reads(value)
	}
	if constant := o.Types[value].Value; constant != nil {
		return o.accumulates(target, constant.ExactString())
	}
	c, ok := value.(*ast.CallExpr)
	if !ok || len(c.Args) == 0 || types.ExprString(c.Args[0]) != types.ExprString(target) {
		return false
	}
	name := o.builtin(c)
	return (name == "min" || name == "max" || name == "append" && o.isSortedNext(target)) && o.accumulates(target, name) && o.reads(c.Args[1:]...)
}

func (o *orderless) isSortedNext(slice ast.Expr) bool {
	block, ok := o.parents[o.loop].(*ast.BlockStmt)
	if !ok {
		return false
	}
	rest := block.List[slices.Index(block.List, ast.Stmt(o.loop))+1:]
	return len(rest) > 0 && contains(rest[0], func(n ast.Node) bool {
		c, ok := n.(*ast.CallExpr)
		return ok && o.parents[c] == rest[0] && oneOf(fullName(o.callee(c.Fun)), "slices.Sort sort.Ints sort.Strings") && types.ExprString(c.Args[0]) == types.ExprString(slice)
	})
}
