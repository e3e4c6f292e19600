module example.com/wide/widegin

go 1.24

require (
	example.com/wide v0.1.0
	github.com/gin-gonic/gin v1.8.1
)

replace example.com/wide => ../
