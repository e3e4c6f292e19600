package wide

import (
	"errors"
	"fmt"
)

// A Catalog is a group of errors that are defined once. Their codes are "<catalog>.<name>".
//
//	const cart = wide.Catalog("cart")
//
//	var ErrEmpty = cart.Define("empty", wide.Error{Status: 400, Message: "The cart is empty"})
type Catalog string

// Define returns a package-level error. Return it through [Error.Wrap], which adds a stack,
// and recognise it by [errors.Is]. Like regexp.MustCompile, Define panics if the definition is wrong.
func (c Catalog) Define(name string, definition Error) *Error {
	code := c.code(name)
	switch status := definition.Status; {
	case definition.Message == "":
		panic(&ConfigError{code + ".Message", "must not be empty"})
	case status != 0 && status != definition.status():
		panic(&ConfigError{code + ".Status", fmt.Sprintf("must be from 400 to 599, not %d", status)})
	}
	definition.Code = code
	return &definition
}

func (c Catalog) code(name string) string {
	if c == "" || name == "" {
		panic(&ConfigError{"Catalog", fmt.Sprintf("and each of its errors must have a name, unlike %q", string(c)+"."+name)})
	}
	return string(c) + "." + name
}

// A Template is an error of a catalog whose texts are made from a parameter.
type Template[P any] struct {
	code     string
	describe func(P) Error
}

// DefineTemplate is [Catalog.Define] for an error that takes a parameter. Use a struct for several.
//
//	var SoldOut = wide.DefineTemplate(cart, "sold_out", func(item string) wide.Error {
//		return wide.Error{Status: 409, Message: item + " is sold out"}
//	})
func DefineTemplate[P any](catalog Catalog, name string, describe func(P) Error) Template[P] {
	code := catalog.code(name)
	if describe == nil {
		panic(&ConfigError{code, "must have a function that describes it"})
	}
	return Template[P]{code, describe}
}

// New returns one occurrence of the error, with the caller's stack.
func (t Template[P]) New(parameter P) *Error {
	e := t.describe(parameter)
	e.Code, e.stack = t.code, callers()
	return &e
}

// Code returns the code of these errors.
func (t Template[P]) Code() string { return t.code }

// Matches reports whether err is one of these errors, or wraps one.
func (t Template[P]) Matches(err error) bool { return errors.Is(err, &Error{Code: t.code}) }
