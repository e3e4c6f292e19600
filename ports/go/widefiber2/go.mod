module example.com/wide/widefiber2

go 1.25.0

require (
	example.com/wide v0.1.0
	example.com/wide/widefasthttp v0.1.0
	github.com/gofiber/fiber/v2 v2.52.13
	github.com/valyala/fasthttp v1.72.0
)

replace example.com/wide => ../

replace example.com/wide/widefasthttp => ../widefasthttp
