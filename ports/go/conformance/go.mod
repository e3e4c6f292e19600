module example.com/wide/conformance

go 1.25.0

require (
	example.com/wide v0.1.0
	example.com/wide/widechi v0.1.0
	example.com/wide/wideecho v0.1.0
	example.com/wide/widefasthttp v0.1.0
	example.com/wide/widefiber v0.1.0
	example.com/wide/widefiber2 v0.1.0
	example.com/wide/widegin v0.1.0
	example.com/wide/widegrpc v0.1.0
	example.com/wide/widepgx v0.1.0
	example.com/wide/widezap v0.1.0
	example.com/wide/widezerolog v0.1.0
	github.com/gin-gonic/gin v1.8.1
	github.com/go-chi/chi/v5 v5.2.0
	github.com/gofiber/fiber/v2 v2.52.13
	github.com/gofiber/fiber/v3 v3.5.0
	github.com/jackc/pgx/v5 v5.9.2
	github.com/labstack/echo/v4 v4.12.0
	github.com/lib/pq v1.10.9
	github.com/valyala/fasthttp v1.72.0
	go.opentelemetry.io/proto/otlp v1.10.0
	google.golang.org/grpc v1.81.1
	google.golang.org/protobuf v1.36.10
)

replace example.com/wide => ../

replace example.com/wide/widechi => ../widechi

replace example.com/wide/wideecho => ../wideecho

replace example.com/wide/widefasthttp => ../widefasthttp

replace example.com/wide/widefiber => ../widefiber

replace example.com/wide/widefiber2 => ../widefiber2

replace example.com/wide/widegin => ../widegin

replace example.com/wide/widegrpc => ../widegrpc

replace example.com/wide/widepgx => ../widepgx

replace example.com/wide/widezap => ../widezap

replace example.com/wide/widezerolog => ../widezerolog
