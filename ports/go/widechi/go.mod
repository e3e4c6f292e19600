module example.com/wide/widechi

go 1.24

require (
	example.com/wide v0.1.0
	github.com/go-chi/chi/v5 v5.2.0
)

replace example.com/wide => ../
