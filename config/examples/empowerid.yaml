# Applications, pages and rights come from an EmpowerID server.
sign-in:
  discovery: https://sso.example.com/oauth/.well-known/openid-configuration
  client-id: gatehouse
  client-secret: "${CLIENT_SECRET}"
  claims: {login: attrib.username}
  userinfo: false
decision-points:
  corporate:
    empowerid:
      token-endpoint: https://sso.example.com/oauth/v2/token
      results-endpoint: https://sso.example.com/api/services/v1/ReverseProxy/GetResults
      access-endpoint: https://sso.example.com/api/services/v1/hasaccess/hasaccesstopage
      api-key: "${EMPOWERID_API_KEY}"
      service-person: {login: proxy-service, password: "${EMPOWERID_PASSWORD}"}
      # Or: jwt-bearer: {key: proxy.key, password: "${CERT_FILE_PASSPHRASE}", thumbprint: "${CERTIFICATE_THUMBPRINT}"}
      service-providers: [00000000-0000-0000-0000-000000000001]
      upstream: http://127.0.0.1:3000
