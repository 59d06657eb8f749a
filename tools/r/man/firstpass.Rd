\name{firstpass}
\alias{firstpass}
\alias{fp_start}
\alias{fp_stop}
\alias{fp_check}
\alias{fp_predict}
\alias{fp_simulate}
\alias{fp_score}
\alias{fp_fit}
\alias{fp_sample}
\alias{fp_port}
\alias{fp_call}
\alias{ddiffusion}
\alias{pdiffusion}
\alias{qdiffusion}
\alias{rdiffusion}
\alias{dfddm}
\alias{pfddm}
\alias{dLBA}
\alias{pLBA}
\alias{qLBA}
\alias{rLBA}
\alias{n1PDF}
\alias{n1CDF}
\alias{dcswald}
\alias{pcswald}
\alias{qcswald}
\alias{rcswald}
\title{Evidence-accumulation models through the firstpass command}
\description{
  \code{fp_check}, \code{fp_predict}, \code{fp_simulate}, \code{fp_score}, \code{fp_fit}, \code{fp_sample} and
  \code{fp_port} take a model (a list, or the path of a spec or script), data (a data frame or paths), and named
  options such as \code{seed}, \code{set} and \code{threads}. The verb's whole output is the attribute \code{"output"}
  of the data frame that they return. \code{fp_check} and \code{fp_port} return lists.

  The distribution functions take the arguments of rtdists, fddm and bmm. \code{fp_call("package::name", ...)} reaches
  the others.

  One process serves all calls. It is found through the option \code{firstpass.command}, the environment variable
  \code{FIRSTPASS}, or the \code{PATH}. \code{fp_start(plugins)} starts it anew with plugin files, and \code{fp_stop()}
  ends it.
}
\examples{
\dontrun{
model <- list(model = "ddm", parameters = list(a = list(value = 1.2), v = list(value = 2), t0 = list(value = 0.3)))
fp_fit(model, fp_simulate(model, trials = 500))
}
}
