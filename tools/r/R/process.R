# The one firstpass process behind all calls. Requests go to a file that it follows; answers come through a pipe.
server <- new.env()

.onLoad <- function(libname, pkgname) reg.finalizer(server, function(...) fp_stop(), onexit = TRUE)

refuse <- function(message, input = TRUE) {
  stop(errorCondition(message, class = c(if (input) "firstpass_input_error", "firstpass_error")))
}

find_command <- function() {
  path <- getOption("firstpass.command", Sys.getenv("FIRSTPASS"))
  if (!nzchar(path)) path <- Sys.which("firstpass")
  if (!nzchar(path)) {
    refuse("The firstpass command is not on the PATH. Run `npm link` in its checkout, or set FIRSTPASS to its dist/cli.js.")
  }
  if (endsWith(path, ".js")) c("node", path.expand(path)) else path.expand(path)
}

fp_start <- function(plugins = server$plugins) {
  plugins <- normalizePath(as.character(plugins), mustWork = TRUE)
  fp_stop()
  server$plugins <- plugins
  words <- c(find_command(), "serve", "--follow", server$path <- tempfile("firstpass"), sprintf("--plugin=%s", plugins))
  line <- paste(shQuote(words), collapse = " ")
  server$requests <- file(server$path, "wb")
  server$answers <- pipe(if (.Platform$OS.type == "unix") paste("exec", line) else sprintf('"%s"', line), "r")
  server$pid <- receive()$ready
  invisible(server$pid)
}

fp_stop <- function() {
  if (is.null(server$answers)) return(invisible())
  close(server$requests)
  unlink(server$path)
  if (!is.null(server$pid)) tools::pskill(server$pid, tools::SIGKILL)
  close(server$answers)
  server$answers <- server$pid <- NULL
  invisible()
}

receive <- function() {
  line <- readLines(server$answers, n = 1, encoding = "UTF-8", warn = FALSE)
  if (length(line) == 0) {
    fp_stop()
    refuse("The firstpass process ended. The next call starts another.", input = FALSE)
  }
  jsonlite::parse_json(line, simplifyVector = TRUE, simplifyDataFrame = FALSE, simplifyMatrix = FALSE)
}

ask <- function(request, unbox = TRUE, progress = FALSE) {
  text <- jsonlite::toJSON(request, auto_unbox = unbox, digits = I(17), null = "null", na = "null")
  if (is.null(server$answers)) fp_start()
  # After an interrupt the answer is still to come, and would be taken for that of the next request.
  answered <- FALSE
  on.exit(if (!answered) fp_stop())
  writeLines(enc2utf8(text), server$requests, useBytes = TRUE)
  flush(server$requests)
  warnings <- character()
  repeat {
    reply <- receive()
    if (!is.null(reply$answer) || !is.null(reply$error)) break
    warnings <- c(warnings, reply$warning)
    if (!is.null(reply$log)) message(reply$log)
    if (progress && !is.null(reply$progress)) {
      with(reply$progress, message(sprintf("\r%d/%d %s", done, total, label), appendLF = done == total))
    }
  }
  answered <- TRUE
  for (text in warnings) warning(text, call. = FALSE)
  if (!is.null(reply$error)) refuse(reply$error, reply$input)
  reply$answer
}
