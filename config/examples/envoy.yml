# For envoy -c. Gatehouse is on port 8080 with forward-auth: envoy, and the application on 3000.
# This follows Envoy's documentation. Its routes and header lists are tested with a stand-in, not with Envoy.
static_resources:
  listeners:
    - address:
        socket_address: {address: 0.0.0.0, port_value: 80}
      filter_chains:
        - filters:
            - name: envoy.filters.network.http_connection_manager
              typed_config:
                "@type": type.googleapis.com/envoy.extensions.filters.network.http_connection_manager.v3.HttpConnectionManager
                stat_prefix: shop
                # Envoy is the edge, so it does not believe a client's X-Forwarded-For or X-Forwarded-Proto.
                use_remote_address: true
                upgrade_configs: [{upgrade_type: websocket}]
                route_config:
                  virtual_hosts:
                    - name: shop
                      domains: [shop.example.com]
                      request_headers_to_remove:
                        - x-original-url
                        - x-original-uri
                        - x-rewrite-url
                        - x-forwarded-uri
                        - proxy
                        - forwarded
                        - x-real-ip
                        - x-forwarded-host
                        - x-forwarded-port
                        - x-forwarded-prefix
                        - x-forwarded-scheme
                        - x-forwarded-server
                        - x-forwarded-ssl
                      request_headers_to_add:
                        - header: {key: x-forwarded-for, value: "%DOWNSTREAM_REMOTE_ADDRESS_WITHOUT_PORT%"}
                          append_action: OVERWRITE_IF_EXISTS_OR_ADD
                      routes:
                        # Only Envoy itself may ask.
                        - match: {prefix: /.gatehouse/auth}
                          direct_response: {status: 404}
                          typed_per_filter_config:
                            envoy.filters.http.ext_authz:
                              "@type": type.googleapis.com/envoy.extensions.filters.http.ext_authz.v3.ExtAuthzPerRoute
                              disabled: true
                        # What Gatehouse answers itself. /oauth/ is for the embedded provider.
                        - match:
                            safe_regex: {regex: '/(oauth2callback|logout|oauth/.*|\.gatehouse/.*)'}
                          route: {cluster: gatehouse}
                          typed_per_filter_config:
                            envoy.filters.http.ext_authz:
                              "@type": type.googleapis.com/envoy.extensions.filters.http.ext_authz.v3.ExtAuthzPerRoute
                              disabled: true
                        - match: {prefix: /}
                          route: {cluster: shop}
                    # The embedded provider's own host.
                    - name: login
                      domains: [login.example.com]
                      request_headers_to_remove: [x-forwarded-host]
                      routes:
                        - match: {prefix: /oauth/}
                          route: {cluster: gatehouse}
                          typed_per_filter_config:
                            envoy.filters.http.ext_authz:
                              "@type": type.googleapis.com/envoy.extensions.filters.http.ext_authz.v3.ExtAuthzPerRoute
                              disabled: true
                http_filters:
                  - name: envoy.filters.http.ext_authz
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.ext_authz.v3.ExtAuthz
                      failure_mode_allow: false
                      status_on_error: {code: ServiceUnavailable}
                      # Do not narrow this: Gatehouse must see every header that the application will.
                      allowed_headers:
                        patterns: [{safe_regex: {regex: ".+"}}]
                      http_service:
                        server_uri: {uri: "http://127.0.0.1:8080", cluster: gatehouse, timeout: 10s}
                        path_prefix: /.gatehouse/auth
                        authorization_request:
                          headers_to_add:
                            - {key: x-forwarded-for, value: "%DOWNSTREAM_REMOTE_ADDRESS_WITHOUT_PORT%"}
                        authorization_response:
                          allowed_upstream_headers:
                            patterns:
                              - exact: cookie
                              - exact: eid_user
                              - exact: x-forwarded-user
                              - exact: x-forwarded-email
                              - exact: x-forwarded-groups
                              - exact: x-forwarded-roles
                              - exact: x-empowerid-username
                              - exact: x-gatehouse-assertion
                  - name: envoy.filters.http.router
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.router.v3.Router
  clusters:
    - name: gatehouse
      load_assignment:
        cluster_name: gatehouse
        endpoints:
          - lb_endpoints:
              - endpoint: {address: {socket_address: {address: 127.0.0.1, port_value: 8080}}}
    - name: shop
      load_assignment:
        cluster_name: shop
        endpoints:
          - lb_endpoints:
              - endpoint: {address: {socket_address: {address: 127.0.0.1, port_value: 3000}}}
