module example.com/wide/widefasthttp

go 1.24

require (
	example.com/wide v0.1.0
	github.com/valyala/fasthttp v1.59.0
)

replace example.com/wide => ../
