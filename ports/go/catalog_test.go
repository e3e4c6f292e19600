package wide_test

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"example.com/wide"
	"example.com/wide/widetest"
)

const cart = wide.Catalog("cart")

var (
	errEmpty = cart.Define("empty", wide.Error{Status: 400, Message: "The cart is empty", Fix: "Add an item"})
	soldOut  = wide.DefineTemplate(cart, "sold_out", func(item string) wide.Error {
		return wide.Error{Status: 409, Message: item + " is sold out"}
	})
)

func TestCatalogsErrorsAreKnownByTheirCodes(t *testing.T) {
	empty, noTea := errEmpty.Wrap(io.EOF), fmt.Errorf("adding: %w", soldOut.New("Tea"))
	if !errors.Is(empty, errEmpty) || errors.Is(noTea, errEmpty) || !soldOut.Matches(noTea) || soldOut.Matches(empty) || errEmpty.Cause != nil {
		t.Error("an error was taken for another")
	}
	if status, body := wide.Problem(noTea, ""); status != 409 || !strings.Contains(string(body), `"detail":"Tea is sold out","code":"`+soldOut.Code()) {
		t.Error(status, string(body))
	}
	r := widetest.New(t)
	r.Log(t.Context()).Error(empty)
	r.Log(t.Context()).Error(soldOut.New("Tea"))
	for i, code := range []string{"cart.empty", "cart.sold_out"} {
		r.Event(i).Expect(wide.Fields{"error.code": code})
		if stack := r.Event(i).Get("error.stack").(string); !strings.HasPrefix(stack, "example.com/wide_test."+t.Name()) {
			t.Errorf("the stack starts elsewhere: %s", stack)
		}
	}
}

func TestAWrongDefinitionPanicsWithItsName(t *testing.T) {
	for field, define := range map[string]func(){
		"cart.a.Message": func() { cart.Define("a", wide.Error{}) },
		"cart.a.Status":  func() { cart.Define("a", wide.Error{Message: "A", Status: 200}) },
		"Catalog":        func() { cart.Define("", wide.Error{Message: "A"}) },
		"cart.a":         func() { wide.DefineTemplate[int](cart, "a", nil) },
	} {
		t.Run(field, func(t *testing.T) {
			defer func() {
				if fault, _ := recover().(*wide.ConfigError); fault == nil || fault.Field != field {
					t.Errorf("got %v", fault)
				}
			}()
			define()
		})
	}
}
