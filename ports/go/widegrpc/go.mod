module example.com/wide/widegrpc

go 1.25.0

require (
	example.com/wide v0.1.0
	google.golang.org/grpc v1.81.1
)

replace example.com/wide => ../
