package rewrite

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"strconv"
	"strings"
)

// control rewrites a function's body, a loop, or a use of goroutines or
// channels; or returns "".
func (f *file) control(n ast.Node) string {
	switch n := n.(type) {
	case *ast.BlockStmt:
		switch parent := f.parents[n].(type) {
		case *ast.FuncDecl:
			return f.body(n, parent.Type)
		case *ast.FuncLit:
			return f.body(n, parent.Type)
		}
	case *ast.UnaryExpr:
		if n.Op == token.ARROW && is[*types.Tuple](f.TypeOf(n)) {
			return f.through("ReceiveOK", n.X)
		} else if n.Op == token.ARROW {
			return f.through("Receive", n.X)
		}
	case *ast.SendStmt:
		return f.through("To", n.Chan) + ".Send(" + f.moved(n.Value) + ")"
	case *ast.GoStmt:
		return f.goStatement(n)
	case *ast.SelectStmt:
		return f.selectStatement(n)
	case *ast.RangeStmt:
		f.rangeClause(n)
	case *ast.ForStmt:
		if enter := f.loop(n); enter != "" {
			return enter + f.inside(n)
		}
	case *ast.LabeledStmt:
		if loop, ok := n.Stmt.(*ast.ForStmt); ok {
			enter := f.loop(loop)
			f.given[loop] = f.inside(loop)
			return enter + f.inside(n)
		}
	}
	return ""
}

func (f *file) body(n *ast.BlockStmt, signature *ast.FuncType) string {
	outer := f.function
	defer func() { f.function = outer }()
	f.function = &function{body: n}
	if signature.Results != nil { // returning reads them
		for _, field := range signature.Results.List {
			for _, name := range field.Names {
				if f.isShared(f.Defs[name]) {
					f.function.prologue += "defer " + call("Get", "&"+name.Name, f.site(name)) + "; "
				}
			}
		}
	}
	text := f.inside(n)
	return "{" + f.function.prologue + text[1:]
}

// goStatement evaluates the function and its arguments, as go does, and hands
// over the call.
func (f *file) goStatement(n *ast.GoStmt) string {
	f.goroutines = true
	name, operands := "go", n.Call.Args
	if fn := f.callee(n.Call.Fun); fn != nil {
		name = fn.Name()
	}
	if f.builtin(n.Call) == "" {
		operands = append([]ast.Expr{n.Call.Fun}, operands...)
	}
	var first string
	for _, e := range operands {
		first += f.keep(e)
	}
	return "{ " + first + f.line(n.Pos()) + call("Go", strconv.Quote(name), "func() {"+f.moved(n.Call)+" }") + " }"
}

// selectStatement becomes a switch on the case that was chosen.
func (f *file) selectStatement(n *ast.SelectStmt) string {
	var names, values, cases []string
	var clauses string
	hasDefault := false
	for _, s := range n.Body.List {
		clause, head := s.(*ast.CommClause), "default:"
		if clause.Comm == nil {
			hasDefault = true
		} else {
			name := f.temp()
			value, asCase, assign := f.communication(clause.Comm, name)
			head = fmt.Sprintf("case %d: %s", len(cases), assign)
			names, values, cases = append(names, name), append(values, value), append(cases, asCase)
		}
		clauses += head + f.line(clause.Colon) + f.between(clause.Colon+1, clause.End(), clause) + "\n"
	}
	if !hasDefault {
		clauses += `default: panic("unreachable")`
	}
	text := "switch "
	if names != nil {
		text += strings.Join(names, ", ") + " :=" + strings.Join(values, ", ") + ";"
	}
	return text + f.line(n.Pos()) + call("Select", append([]string{fmt.Sprint(hasDefault)}, cases...)...) + " { " + clauses + " }" + f.line(n.End())
}

// communication returns the value of a case's variable, that variable as a case,
// and the statement that takes its result.
func (f *file) communication(s ast.Stmt, name string) (value, asCase, assign string) {
	var receive ast.Expr
	switch s := s.(type) {
	case *ast.SendStmt:
		return f.line(s.Pos()) + f.through("To", s.Chan) + ".Sending(" + f.moved(s.Value) + ")", name, ""
	case *ast.ExprStmt:
		receive = s.X
	case *ast.AssignStmt:
		var left []string
		for _, e := range s.Lhs {
			text, _ := f.target(e, "Set")
			left = append(left, text)
		}
		right := []string{name + ".Value", name + ".OK"}[:len(left)]
		receive, assign = s.Rhs[0], f.line(s.Pos())+strings.Join(left, ", ")+s.Tok.String()+strings.Join(right, ", ")+";"
	}
	return f.line(s.Pos()) + f.through("Receiving", ast.Unparen(receive).(*ast.UnaryExpr).X), name + ".Case", assign
}

func (f *file) rangeClause(n *ast.RangeStmt) {
	switch t := f.under(n.X); {
	case is[*types.Chan](t):
		f.give(n.X, "Messages")
	case is[*types.Map](t) && n.Key == nil:
		f.given[n.X] = call("Turns", f.render(n.X), f.site(n.X))
	case is[*types.Map](t):
		f.given[n.X] = call("Entries", f.render(n.X), fmt.Sprint(f.worksInAnyOrder(n)), f.site(n.X))
	case is[*types.Slice](t) && hasValue(n) && n.Tok == token.ASSIGN: // range over a function would assign one after the other
		f.give(n.X, "GetAll")
	case is[*types.Slice](t) && hasValue(n):
		f.given[n.X] = call("Elements", f.render(n.X), f.siteNamed("an element of "+types.ExprString(n.X)))
	case is[*types.Pointer](t) && hasValue(n):
		f.given[n.X] = call("Elements", "("+f.render(n.X)+")[:]", f.siteNamed("an element of "+types.ExprString(n.X)))
	}
}
