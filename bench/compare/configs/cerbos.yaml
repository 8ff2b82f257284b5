server:
  httpListenAddr: "127.0.0.1:@port"
  grpcListenAddr: "127.0.0.1:@grpc"
storage:
  driver: disk
  disk:
    directory: "@policies"
telemetry:
  disabled: true
