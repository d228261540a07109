# People sign in at Keycloak, whose realm roles arrive as groups. API clients send its access tokens.
sign-in:
  issuer: https://login.example.com/realms/main
  client-id: gatehouse
  client-secret: "${CLIENT_SECRET}"
  claims: {groups: realm_access.roles}
  mfa: {acr-values: [gold], max-age: 15m}
applications:
  - name: shop
    url: https://shop.example.com
    upstream: http://127.0.0.1:3000
    bearer: {audience: shop-api}
    subcomponents:
      - {name: shop, allow: {groups: [staff]}}
      - {name: payments, prefix: /payments, allow: {groups: [finance]}, mfa: true}
      - {name: export, prefix: /api/export, allow: {clients: [reporting-job], scopes: ["read:data"]}}
