# Arguments: the table, and the number of refits. Prints the size, then the seconds of each part.
arguments <- commandArgs(trailingOnly = TRUE)
cells <- read.csv(arguments[1], stringsAsFactors = TRUE)
refits <- as.integer(arguments[2])
variables <- setdiff(names(cells), "count")
mains <- reformulate(variables, "count")
pairs <- reformulate(sprintf("(%s)^2", paste(variables, collapse = " + ")), "count")

searching <- system.time(
  chosen <- step(
    glm(pairs, poisson, cells),
    scope = list(lower = mains, upper = pairs), k = log(sum(cells$count)), trace = 0
  )
)

lists <- c("pesel", "zus", "udsc")
nobody <- unique(cells[setdiff(variables, lists)])
nobody[lists] <- 0
unseen <- predict(chosen, nobody, type = "response")
expected <- c(fitted(chosen), unseen)

set.seed(1)
refitting <- system.time(
  for (replicate in seq_len(refits)) {
    drawn <- cells
    drawn$count <- rmultinom(1, round(sum(expected)), expected)[seq_len(nrow(cells))]
    predict(glm(formula(chosen), poisson, drawn), nobody, type = "response")
  }
)
cat(sprintf("%.4f", c(sum(cells$count, unseen), searching["elapsed"], refitting["elapsed"])))
