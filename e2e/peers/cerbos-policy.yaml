apiVersion: api.cerbos.dev/v1
resourcePolicy:
  version: default
  resource: route
  rules:
    - {actions: [GET], effect: EFFECT_ALLOW, roles: [staff]}
    - actions: [PUT]
      effect: EFFECT_ALLOW
      roles: [staff]
      condition:
        match:
          expr: R.id == "/todos/{id}" && R.attr.params.id == P.id && P.attr.attributes.department == "finance"
    # Cerbos allows if any one role does, so a deny that is to hold over all of them needs "*".
    - {actions: ["*"], effect: EFFECT_DENY, roles: ["*"], condition: {match: {expr: "'suspended' in P.roles"}}}
