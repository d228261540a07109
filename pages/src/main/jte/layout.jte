@import dev.gatehouse.pages.Pages
@param String title
@param gg.jte.Content content
<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="robots" content="noindex">
<title>${title} · Gatehouse</title>
<link rel="icon" href="data:,">
<style>$unsafe{Pages.STYLESHEET}</style>
</head>
<body>
<main>
${content}
</main>
<footer>
<svg viewBox="0 0 24 24" width="18" height="18" aria-hidden="true"><path fill="currentColor" d="M2 3h4v3h4V3h4v3h4V3h4v19h-6v-7a4 4 0 0 0-8 0v7H2z"></path></svg>
Gatehouse
</footer>
</body>
</html>
