server: {listen: "127.0.0.1:@port"}
management: {listen: "127.0.0.1:@management_port"}
applications:
  - name: shop
    url: http://@host:@port
    upstream: http://127.0.0.1:@backend_port
    subcomponents:
      - {name: assets, prefix: /assets, allow: anyone}
      - {name: deletions, pattern: delete, allow: {users: [alice]}}
      - name: customers
        prefix: /customers
        allow: {roles: [staff], when: "user.attributes.department == 'finance'"}
    @waf
roles:
  staff: {groups: [sales]}
users:
  - {login: alice, password: "@hash", email: alice@@example.com, groups: [sales], attributes: {department: finance}}
idp:
  clients:
    - {id: apache, secret: "@hash", redirect-uris: ["http://127.0.0.1:@apache_port/callback"]}
