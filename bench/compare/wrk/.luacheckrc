std = "luajit"
globals = { "setup", "init", "request", "response", "done", "unexpected", "example" }
read_globals = { "wrk" }
