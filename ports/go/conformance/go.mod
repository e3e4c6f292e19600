module example.com/wide/conformance

go 1.24

require (
	example.com/wide v0.1.0
	example.com/wide/widechi v0.1.0
	example.com/wide/wideecho v0.1.0
	example.com/wide/widefasthttp v0.1.0
	example.com/wide/widegin v0.1.0
	example.com/wide/widezap v0.1.0
	example.com/wide/widezerolog v0.1.0
	github.com/gin-gonic/gin v1.8.1
	github.com/go-chi/chi/v5 v5.2.0
	github.com/labstack/echo/v4 v4.12.0
	github.com/valyala/fasthttp v1.59.0
)

replace example.com/wide => ../

replace example.com/wide/widechi => ../widechi

replace example.com/wide/wideecho => ../wideecho

replace example.com/wide/widefasthttp => ../widefasthttp

replace example.com/wide/widegin => ../widegin

replace example.com/wide/widezap => ../widezap

replace example.com/wide/widezerolog => ../widezerolog
