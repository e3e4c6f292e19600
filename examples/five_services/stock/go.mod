module example.com/stock

go 1.24

require example.com/wide v0.1.0

replace example.com/wide => ../../../ports/go
