package surface

import (
	"fmt"
	"go/types"
	"os"
	"slices"
	"strings"
	"testing"
)

const snapshot = "../../api.txt"

func TestTheAPIIsAsRecorded(t *testing.T) {
	imports, public := compiled(t)
	var present []string
	for _, path := range public {
		pkg, err := imports.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range pkg.Scope().Names() {
			if object := pkg.Scope().Lookup(name); object.Exported() {
				present = append(present, describe(object)...)
			}
		}
	}
	slices.Sort(present)

	text, err := os.ReadFile(snapshot)
	if err != nil {
		t.Fatal(err)
	}
	recorded := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' })
	if gone := without(recorded, present); gone != "" {
		t.Fatalf("Released programs may use these, which have gone or changed:\n%s", gone)
	}
	if os.Getenv("RECORD_API") != "" {
		if err := os.WriteFile(snapshot, []byte(strings.Join(present, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if added := without(present, recorded); added != "" {
		t.Fatalf("If these are to be kept for good, record them with RECORD_API=1 npm test -- go\n%s", added)
	}
}

func without(lines, others []string) string {
	isShared := func(line string) bool { return slices.Contains(others, line) }
	return strings.Join(slices.DeleteFunc(slices.Clone(lines), isShared), "\n")
}

func spell(t types.Type) string { return types.TypeString(t, (*types.Package).Name) }

// signatureOf leaves out the parameters' names, on which no caller depends.
func signatureOf(function types.Object) string {
	unnamed := func(tuple *types.Tuple) *types.Tuple {
		var variables []*types.Var
		for variable := range tuple.Variables() {
			variables = append(variables, types.NewParam(0, nil, "", variable.Type()))
		}
		return types.NewTuple(variables...)
	}
	s := function.Type().(*types.Signature)
	return spell(types.NewSignatureType(nil, nil, nil, unnamed(s.Params()), unnamed(s.Results()), s.Variadic()))
}

// describe gives a line for each thing that a program can depend on.
func describe(object types.Object) []string {
	name := object.Pkg().Name() + "." + object.Name()
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("%s const %s = %s", name, spell(object.Type()), object.Val().ExactString())}
	case *types.Func:
		return []string{name + " " + signatureOf(object)}
	case *types.TypeName:
		if object.IsAlias() {
			return []string{name + " type = " + spell(types.Unalias(object.Type()))}
		}
		return describeType(name, object.Type())
	}
	return []string{name + " var " + spell(object.Type())}
}

func describeType(name string, t types.Type) (lines []string) {
	// An interface stays one line, since a new method breaks those who implement it.
	shape := spell(t.Underlying())
	if record, ok := t.Underlying().(*types.Struct); ok {
		shape = "struct"
		for field := range record.Fields() {
			if field.Embedded() && field.Exported() {
				lines = append(lines, name+" embeds "+spell(field.Type()))
			} else if field.Exported() {
				lines = append(lines, name+"."+field.Name()+" field "+spell(field.Type()))
			}
		}
	}
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if function := method.Obj(); function.Exported() {
			receiver := " pointer method "
			if types.NewMethodSet(t).Lookup(function.Pkg(), function.Name()) != nil {
				receiver = " method "
			}
			lines = append(lines, name+"."+function.Name()+receiver+signatureOf(function))
		}
	}
	return append(lines, name+" type "+shape)
}
