# R values to and from the JSON that firstpass speaks.

# JSON has no infinity or NaN, so they travel as text.
spell_out <- function(x) {
  if (is.factor(x)) return(as.character(x))
  if (!is.double(x) || !any(is.infinite(x) | is.nan(x))) return(x)
  lapply(x, function(one) jsonlite::unbox(if (is.infinite(one) || is.nan(one)) as.character(one) else one))
}

# A named vector is a map, as in c(muc = 4), and a data frame is a list of rows.
as_setting <- function(x) {
  if (is.data.frame(x)) return(x)
  if (is.atomic(x) && !is.null(names(x))) x <- as.list(x)
  if (is.list(x)) lapply(x, as_setting) else spell_out(x)
}

as_data <- function(data) {
  if (is.character(data)) I(path.expand(data)) else lapply(as.list(data), function(column) I(unname(spell_out(column))))
}

# In an argument of a distribution function, names on a vector mean nothing.
as_argument <- function(x) if (is.list(x)) lapply(as.list(x), as_argument) else unname(spell_out(x))

as_numbers <- function(x) if (is.character(x)) as.numeric(x) else if (is.null(x)) NA_real_ else if (is.list(x)) numeric() else x

as_frame <- function(columns) as.data.frame(columns, optional = TRUE, stringsAsFactors = FALSE)

# The main table, with the other tables and the verb's whole output as attributes.
as_result <- function(answer) {
  if (is.null(answer$tables)) return(answer$value)
  result <- as_frame(answer$tables[[1]])
  for (name in names(answer$tables)[-1]) attr(result, name) <- as_frame(answer$tables[[name]])
  attr(result, "output") <- answer$value
  result
}
