# Prints what R gives for each line of semantics.R. From this folder: Rscript answers.R > semantics.txt
for (line in readLines("semantics.R")) {
  cat("@@@\n")
  scope <- new.env(parent = globalenv())
  for (statement in parse(text = line)) {
    result <- withVisible(suppressWarnings(eval(statement, scope)))
    if (result$visible) print(result$value)
  }
}
