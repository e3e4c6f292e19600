module example.com/wide/widezerolog

go 1.24

require (
	example.com/wide v0.1.0
	github.com/rs/zerolog v1.29.1
)

replace example.com/wide => ../
