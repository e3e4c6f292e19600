module example.com/wide/widezap

go 1.24

require (
	example.com/wide v0.1.0
	go.uber.org/zap v1.26.0
)

replace example.com/wide => ../
