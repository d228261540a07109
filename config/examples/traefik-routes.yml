# For Traefik's file provider. Gatehouse is on port 8080 with forward-auth: x-forwarded, and the application on 3000.
http:
  routers:
    # What Gatehouse answers itself. /oauth/ is for the embedded provider. Only Traefik itself may ask at /.gatehouse/auth.
    gatehouse:
      rule: >-
        Host(`shop.example.com`) && !PathPrefix(`/.gatehouse/auth`)
        && (Path(`/oauth2callback`) || Path(`/logout`) || PathPrefix(`/oauth/`) || PathPrefix(`/.gatehouse/`))
      priority: 2
      middlewares: [shop-headers]
      service: gatehouse
    # The embedded provider's own host.
    login:
      rule: Host(`login.example.com`) && PathPrefix(`/oauth/`)
      service: gatehouse
    shop:
      rule: Host(`shop.example.com`) && !PathPrefix(`/.gatehouse/`)
      priority: 1
      middlewares: [shop-headers, gatehouse]
      service: shop

  middlewares:
    shop-headers:
      headers:
        customRequestHeaders:
          # Host() ignores the port, by which a client could pick another application's rules.
          Host: shop.example.com
          X-Forwarded-Host: shop.example.com
          # An empty value removes whatever the client sent under that name.
          X-Original-URL: ""
          X-Original-URI: ""
          X-Rewrite-URL: ""
          Proxy: ""
          Forwarded: ""
          X-Forwarded-Port: ""
          X-Forwarded-Scheme: ""
          X-Forwarded-Ssl: ""
          X-Request-Id: ""
    gatehouse:
      forwardAuth:
        address: http://127.0.0.1:8080/.gatehouse/auth
        trustForwardHeader: false
        # Do not set authRequestHeaders: Gatehouse must see every header that the application will.
        authResponseHeaders:
          - Cookie
          - eid_user
          - X-Forwarded-User
          - X-Forwarded-Email
          - X-Forwarded-Groups
          - X-Forwarded-Roles
          - X-Empowerid-Username
          - X-Gatehouse-Assertion

  services:
    gatehouse:
      loadBalancer:
        servers: [{url: "http://127.0.0.1:8080"}]
    shop:
      loadBalancer:
        servers: [{url: "http://127.0.0.1:3000"}]
