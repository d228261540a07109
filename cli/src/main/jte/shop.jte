@import dev.gatehouse.cli.demo.Shop
@param Shop.View view
<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${view.page().title()} · Sample Shop</title>
<link rel="icon" href="data:,">
<style>
  :root { color-scheme: light dark; --line: #8884; --mark: #e8a33d33; }
  body { max-width: 56rem; margin: 0 auto; padding: 1rem; font: 1rem/1.5 system-ui, sans-serif; }
  header, nav { display: flex; flex-wrap: wrap; gap: .25rem 1.25rem; }
  header { justify-content: space-between; padding-bottom: .75rem; }
  nav { padding: .75rem 0; border-block: 1px solid var(--line); }
  [aria-current] { color: inherit; font-weight: 700; text-decoration: none; }
  table { width: 100%; border-collapse: collapse; font: .875rem/1.5 ui-monospace, Menlo, Consolas, monospace; }
  th, td { padding: .25rem .5rem; border-top: 1px solid var(--line); text-align: left; vertical-align: top; overflow-wrap: anywhere; }
  th { width: 40%; font-weight: 400; }
  .added { background: var(--mark); }
</style>
</head>
<body>
<header>
  <strong>Sample Shop</strong>
  @if(view.login().isEmpty())
  <span>Not signed in · <a href="/account">Sign in</a></span>
  @else
  <span>Signed in as <strong id="user">${view.login()}</strong> · <a href="/logout">Sign out</a></span>
  @endif
</header>
<nav>
  @for(var page : view.menu())
  <a href="${page.path()}" aria-current="${page.equals(view.page()) ? "page" : null}">${page.title()}</a>
  @endfor
</nav>
<main>
  <h1>${view.page().title()}</h1>
  <p>${view.page().rule()}</p>
  <h2>Headers that the shop received</h2>
  <p>Gatehouse added the marked ones. The shop has no sign-in code: it reads <code>eid_user</code>.</p>
  <table>
    @for(var header : view.headers().stream().sorted(java.util.Comparator.comparing(h -> !Shop.isAdded(h.getKey()))).toList())
    <tr class="${Shop.isAdded(header.getKey()) ? "added" : null}"><th scope="row">${header.getKey()}</th><td>${header.getValue()}</td></tr>
    @endfor
  </table>
</main>
</body>
</html>
