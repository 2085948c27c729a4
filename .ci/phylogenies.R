# Holds traits to R's own fits, on the real data that ape and phytools ship: Rscript .ci/phylogenies.R POLYDISC.
suppressMessages({ library(ape); library(nlme) })
polydisc <- normalizePath(commandArgs(TRUE)[1])
setwd(tempdir())
run <- function(...) {
  printed <- system2(polydisc, shQuote(c(...)), stdout = TRUE, stderr = FALSE)
  stopifnot(is.null(attr(printed, "status")))
  printed
}
numbers <- function(json, key) as.numeric(sub(",$", "", sub(".*: ", "", grep(paste0('"', key, '":'), json, value = TRUE))))
agree <- function(what, ours, theirs, within) {
  gap <- max(abs(ours - theirs) / within)
  cat(sprintf("%-52s %.2g of what is allowed\n", what, gap))
  stopifnot(length(ours) == length(theirs), gap <= 1)
}
fit <- function(tree, rows, target, ...) {
  write.tree(tree, "tree.nwk", digits = 15)
  write.csv(rows, "rows.csv", row.names = FALSE)
  run("classify", "rows.csv", "--trait", "--target", target, "--hierarchy", "species=tree.nwk", "-o", "model.json", "--json", ...)
}

# The trees are ultrametric, so gls's correlations are our covariances. Its lambda may pass 1, and ours may not.
effects <- function(name, tree, rows, target, inputs, ...) {
  ours <- fit(tree, rows, target, "--columns", paste(inputs, collapse = ","), ...)
  rows <- rows[complete.cases(rows), ]
  tree <- keep.tip(tree, rows$species)
  lambda <- numbers(ours, "lambda")
  theirs <- gls(reformulate(inputs, str2lang(target)), rows,
                corPagel(if (lambda %in% 0:1) lambda else 0.5, tree, form = ~species, fixed = lambda %in% 0:1))
  table <- summary(theirs)$tTable
  agree(paste(name, "effects"), numbers(ours, "estimate"), table[, 1], 0.005 * table[, 2])
  agree(paste(name, "standard errors"), numbers(ours, "standard_error"), table[, 2], 0.005 * table[, 2])
  agree(paste(name, "p-values"), log(numbers(ours, "p_value")), log(table[, 4]), 0.02 * (1 - log(table[, 4])))
  agree(paste(name, "likelihood"), numbers(ours, "log_likelihood"), c(logLik(theirs)), 0.001)
  agree(paste(name, "lambda"), lambda, c(theirs$modelStruct$corStruct), 0.002)
}

# ace finds its estimates by a numerical search, so they are held less closely than phytools' exact ones.
ancestors <- function(name, tree, values) {
  tree$node.label <- paste0("n", seq_len(tree$Nnode))
  drift <- numbers(fit(tree, data.frame(species = names(values), y = values), "y", "--lambda", "1"), "drift")
  ours <- read.csv(text = run("ancestors", "model.json"))
  ours <- ours[match(tree$node.label, ours$name), ]
  theirs <- suppressWarnings(ace(values, tree, method = "REML"))
  # ace divides the sum of squares by n, where the restricted likelihood, and the mean square of the contrasts, have n - 1.
  agree(paste(name, "drift"), drift, theirs$sigma2[1] * length(values) / (length(values) - 1), 0.005 * drift)
  errors <- (ours$upper - ours$lower) / 2 / qt(0.975, length(values) - 1)
  agree(paste(name, "ancestors"), ours$prediction, theirs$ace, 0.05 * errors)
  exact <- phytools::fastAnc(tree, values, vars = TRUE)
  agree(paste(name, "ancestors by fastAnc"), ours$prediction, exact$ace, 0.001 * errors)
  agree(paste(name, "their errors"), errors, sqrt(exact$var), 0.001 * errors)
}

data(mammal.tree, mammal.data, anoletree, anole.data, sunfish.tree, sunfish.data, package = "phytools")
data(carnivora)
class(anoletree) <- class(sunfish.tree) <- "phylo"
named <- function(rows) cbind(species = rownames(rows), rows)
mammals <- named(mammal.data)
effects("mammals:", mammal.tree, mammals, "log(homeRange)", "log(bodyMass)")
effects("mammals, pure Brownian motion:", mammal.tree, mammals, "log(homeRange)", "log(bodyMass)", "--lambda", "1")
effects("anoles:", anoletree, named(anole.data), "TL", c("SVL", "HL", "LAM"))
effects("sunfishes:", sunfish.tree, named(sunfish.data), "buccal.length", c("gape.width", "feeding.mode"))
carnivores <- with(carnivora, data.frame(species = gsub("[^A-Za-z]+", "_", Species), GL, SW, SuperFamily))
ranks <- data.frame(carnivora[c("SuperFamily", "Family", "Genus")], species = factor(carnivores$species))
taxonomy <- compute.brlen(as.phylo(~SuperFamily / Family / Genus / species, ranks))
effects("carnivores, with gaps left out:", taxonomy, carnivores, "GL", c("SW", "SuperFamily"), "--complete-rows")
ancestors("mammals:", mammal.tree, setNames(log(mammals$bodyMass), mammals$species))
ancestors("anoles:", anoletree, setNames(anole.data$SVL, rownames(anole.data)))
