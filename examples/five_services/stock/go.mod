module example.com/stock

go 1.25.0

require (
	example.com/wide v0.1.0
	example.com/wide/widepgx v0.1.0
	github.com/jackc/pgx/v5 v5.9.2
)

replace example.com/wide => ../../../ports/go

replace example.com/wide/widepgx => ../../../ports/go/widepgx
