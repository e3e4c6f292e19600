module example.com/wide/wideecho

go 1.24

require (
	example.com/wide v0.1.0
	github.com/labstack/echo/v4 v4.12.0
)

replace example.com/wide => ../
