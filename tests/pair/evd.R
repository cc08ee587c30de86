# Writes evd.csv from R evd 2.3. Run from the project root: Rscript tests/pair/evd.R
library(evd)
peaks <- rbind(read.csv("data/sinaloa.csv"), read.csv("data/papaloapan.csv"))
cases <- expand.grid(
  pair = c("Canton/La Estrella", "Azueta/Papaloapan", "Jacatepec/La Estrella", "Toahayana/Zopilote"),
  model = c("bev11", "bev12", "bev22"), dependence = c("logistic", "mixed"),
  all_years = c(FALSE, TRUE), stringsAsFactors = FALSE
)
# evd cannot rest on the mixed model's bound a = 1, where the closer pairs lie.
cases <- cases[cases$dependence == "logistic" | cases$pair == "Toahayana/Zopilote", ]
one <- function(pair, model, dependence, all_years) {
  names <- strsplit(pair, "/")[[1]]
  records <- lapply(names, function(name) peaks[peaks$station == name, -1])
  x <- scale(merge(records[[1]], records[[2]], by = "year", all = all_years)[, -1])
  centre <- attr(x, "scaled:center")
  spread <- attr(x, "scaled:scale")
  start <- list(loc1 = -0.4, scale1 = 0.8, shape1 = 0, loc2 = -0.4, scale2 = 0.8, shape2 = 0)
  held <- list(bev11 = start[c(3, 6)], bev12 = start[3], bev22 = list())[[model]]
  start <- start[setdiff(names(start), names(held))]
  mixed <- dependence == "mixed"
  if (mixed) { start$alpha <- 0.4; held$beta <- 0 } else start$dep <- 0.7
  settings <- list(x, if (mixed) "amix" else "log", start = start, std.err = FALSE,
                   control = list(reltol = 1e-14, maxit = 2000))
  fit <- do.call(fbvevd, c(settings, held))
  p <- as.list(fit$param)
  numbers <- c(
    loc_1 = centre[[1]] + spread[[1]] * p$loc1, scale_1 = spread[[1]] * p$scale1, shape_1 = p$shape1,
    loc_2 = centre[[2]] + spread[[2]] * p$loc2, scale_2 = spread[[2]] * p$scale2, shape_2 = p$shape2,
    m = if (mixed) p$alpha else 1 / p$dep,
    loglik = -deviance(fit) / 2 - sum(colSums(!is.na(x)) * log(spread))
  )
  data.frame(station_1 = names[1], station_2 = names[2], model, dependence, all_years, t(signif(numbers, 8)))
}
fits <- do.call(rbind, do.call(Map, c(one, cases)))
write.csv(fits, "tests/pair/evd.csv", row.names = FALSE, quote = FALSE)
