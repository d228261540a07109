# What `gatehouse demo` runs. Its passwords are public: each is the login followed by "-password".
server:
  listen: 127.0.0.1:${DEMO_PORT:8080}
management:
  listen: 127.0.0.1:${DEMO_MANAGEMENT_PORT:9090}

audit: {decisions: none}

applications:
  - name: shop
    url: http://localhost:${DEMO_PORT:8080}
    upstream: http://127.0.0.1:${DEMO_SHOP_PORT:3000}
    public-extensions: [css, ico, png]
    subcomponents:
      - name: home
        exact: /
        allow: anyone
      - name: account
        prefix: /account
        allow: signed-in
      - name: customers
        prefix: /customers
        allow: {roles: [staff]}
      - name: reports
        prefix: /reports
        allow: {roles: [manager]}
      - name: finance
        prefix: /finance
        allow: {roles: [staff], when: "user.attributes.department == 'finance'"}
      - name: deletions
        pattern: delete
        allow: {roles: [manager]}

# On a host of its own, out of reach of the shop's scripts.
idp:
  issuer: http://login.localhost:${DEMO_PORT:8080}/oauth

roles:
  staff: {groups: [sales, accounting]}
  manager: {users: [alice], includes: [staff]}

console:
  allow: {roles: [manager]}

directory:
  sources:
    - name: hr
      csv: {users: demo-people.csv, locations: demo-sites.csv}
      key: EmpID
      map: {login: Logon, business-role: Job, location: Site, salary: Salary, manager: Boss}
      provision: true
  api: {allow: signed-in}

visibility:
  - name: own-site-without-pay
    type: person
    for: {roles: [staff]}
    rows: inMyLocation(record.location)
    mask: {salary: "***"}
  - {name: everything, type: person, for: {roles: [manager]}, priority: 1}

users:
  - login: alice
    password: "{argon2}$argon2id$v=19$m=19456,t=2,p=1$e3kTC4RXM3t6kEITjFVyqQ$S4yZZM6LIGMzPNHiJypqxXE2i8DFCrlDFC0zo3SsE4U"
    name: Alice Example
    email: alice@example.com
    attributes: {title: Manager, department: finance}
  - login: bob
    password: "{argon2}$argon2id$v=19$m=19456,t=2,p=1$llVAOSxKByocYCDi8FCWGQ$aLEXp4RDGj87mA7HraoLEhO8JOPIginj4B2Aql5/taw"
    name: Bob Example
    email: bob@example.com
    groups: [sales]
    attributes: {title: Staff, department: sales, location: Boston}
  - login: carol
    password: "{argon2}$argon2id$v=19$m=19456,t=2,p=1$5uPMLH7Bi1Nrwnr+QA+YXQ$BKiYhTwkYWtBHnltWD31XlC1EwQOrauNP5EGHwsWyFQ"
    name: Carol Example
    email: carol@example.com
    groups: [accounting]
    attributes: {title: Staff, department: finance, location: United States}
  - login: dave
    password: "{argon2}$argon2id$v=19$m=19456,t=2,p=1$ZaqOC99fSYvSOJqP6VYeJw$Hi2OJlAKBv+9apgwa0Rt79/IQvl20PSj1826bFs5EXU"
    name: Dave Example
    email: dave@example.com
    attributes: {title: Customer, department: none}
