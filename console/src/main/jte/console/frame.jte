@import dev.gatehouse.console.Console
@import dev.gatehouse.console.Frame
@import dev.gatehouse.pages.Pages
@param Frame frame
@param String title
@param gg.jte.Content content
<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title} · Gatehouse console</title>
<link rel="icon" href="data:,">
<style>$unsafe{Pages.STYLESHEET}</style>
<style>$unsafe{Console.STYLESHEET}</style>
</head>
<body>
<header>
<nav aria-label="Console">
@for(var item : Frame.MENU.entrySet())
<a href="${Frame.url(item.getKey())}" aria-current="${item.getKey().equals(frame.page()) ? "page" : null}">${item.getValue()}</a>
@endfor
</nav>
<small>${frame.request().login()} · <a href="${frame.signOutPath()}">Sign out</a></small>
</header>
<main>
<h1>${title}</h1>
${content}
</main>
<footer>Gatehouse · Times are in UTC. Rules are changed in the YAML file.</footer>
</body>
</html>
