apiVersion: api.cerbos.dev/v1
resourcePolicy:
  resource: project
  version: default
  rules:
    - actions: [read]
      roles: [viewer]
      effect: EFFECT_ALLOW
