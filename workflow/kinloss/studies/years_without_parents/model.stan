// One group's rates of losing a parent. Both methods are here: the one that is not being fitted
// has no age groups, and so no parameters. docs/years-without-parents.md explains the models.
//
// Transitions, in order: none to mother, none to father, none to both, mother to both, father to
// both. Cells are ordered by transition, state or parent, and within those by age group.
data {
  // corrected
  int<lower=0> n_linked;  // age groups
  int<lower=0> n_bends;
  vector[n_linked] trend;
  vector[n_linked * n_bends] bend_shapes;
  vector<lower=0>[5 * n_linked] events;  // effective counts
  vector<lower=0>[5 * n_linked] projected_events;
  vector[5] level_mean;
  vector<lower=0>[5] level_sd;
  vector<lower=0>[5] slope_sd;
  real<lower=0> roughness_sd;

  // published: normal observations of the rates, the shares, and the parents' deaths
  int<lower=0> n_free;  // age groups
  vector[13 * n_free] observed;
  vector<lower=0>[13 * n_free] precision;  // 1 / standard error; 0 leaves the cell out
}
transformed data {
  int linked = n_linked > 0 ? 1 : 0;
  int free = n_free > 0 ? 1 : 0;
  matrix[n_linked, 2 + n_bends] shapes;
  // Which curves add up to each transition's departure: mothers, fathers, both in one year,
  // widowers, widows.
  matrix[5, 5] loadings = [[1, 0, 1, 0, 1],
                           [0, 1, 1, 1, 0],
                           [0, 0, 1, 0, 0],
                           [0, 0, 0, 1, 0],
                           [0, 0, 0, 0, 1]];
  array[5] int roughness_of = {1, 1, 2, 2, 2};
  row_vector[5] first_rate_decay = [20, 20, 40, 20, 20];
  for (i in 1:n_linked) {
    shapes[i, 1] = 1;
    shapes[i, 2] = trend[i];
    for (j in 1:n_bends) {
      shapes[i, 2 + j] = bend_shapes[(j - 1) * n_linked + i];
    }
  }
}
parameters {
  vector[5 * linked] level;
  vector[5 * linked] slope;
  vector<lower=0>[2 * linked] roughness;
  matrix[n_bends, 5] bend;

  matrix[n_free, 5] log_rate;
  vector[n_free] logit_mother_dead;
  vector[n_free] logit_father_dead;
  vector[n_free] log_odds_ratio;
  vector<lower=0>[free] step_sd;
}
transformed parameters {
  matrix[n_linked, 5] departure;  // log of the rate over the projection's
  matrix[n_free, 4] share;
  if (linked) {
    matrix[2 + n_bends, 5] weights;
    weights[1] = level';
    weights[2] = slope';
    if (n_bends > 0) {
      weights[3:(2 + n_bends)] = diag_post_multiply(bend, roughness[roughness_of]);
    }
    departure = shapes * (weights * loadings);
  }
  if (free) {
    // The 2 x 2 table with these margins and this odds ratio (Plackett 1965).
    vector[n_free] mother = inv_logit(logit_mother_dead);
    vector[n_free] father = inv_logit(logit_father_dead);
    vector[n_free] odds_ratio = exp(log_odds_ratio);
    vector[n_free] s = 1 + (odds_ratio - 1) .* (mother + father);
    vector[n_free] product = odds_ratio .* mother .* father;
    vector[n_free] both = 2 * product ./ (s + sqrt(square(s) - 4 * (odds_ratio - 1) .* product));
    share = append_col(append_col(1 - mother - father + both, mother - both),
                       append_col(father - both, both));
  }
}
model {
  if (linked) {
    vector[5 * n_linked] cells = to_vector(departure);
    level ~ normal(level_mean, level_sd);
    slope ~ normal(0, slope_sd);
    roughness ~ normal(0, roughness_sd);
    to_vector(bend) ~ std_normal();
    target += dot_product(events, cells) - dot_product(projected_events, exp(cells));
  }
  if (free) {
    matrix[n_free, 5] rate = exp(log_rate);
    vector[n_free] mother_dead = col(share, 2) + col(share, 4);
    vector[n_free] father_dead = col(share, 3) + col(share, 4);
    vector[n_free] mother_alive = 1 - mother_dead;
    vector[n_free] father_alive = 1 - father_dead;
    vector[n_free] mothers_dying = (col(rate, 1) + col(rate, 3)) .* col(share, 1)
                                   + col(rate, 5) .* col(share, 3);
    vector[n_free] fathers_dying = (col(rate, 2) + col(rate, 3)) .* col(share, 1)
                                   + col(rate, 4) .* col(share, 2);
    vector[13 * n_free] expected = append_row(
      append_row(to_vector(rate), to_vector(share)),
      append_row(append_row(mother_dead, father_dead),
                 append_row(mothers_dying ./ mother_alive, fathers_dying ./ father_alive)));

    // Jacobians: the shares are uniform on the simplex, and the first rates are exponential.
    target += sum(log(mother_dead .* mother_alive .* father_dead .* father_alive
                      ./ (inv(share) * rep_vector(1, 4))));
    target += sum(log_rate[1]) - dot_product(first_rate_decay, rate[1]);
    step_sd ~ exponential(1);
    if (n_free > 1) {
      target += normal_lpdf(to_vector(log_rate[2:n_free] - log_rate[1:(n_free - 1)]) | 0, step_sd[1]);
    }
    target += -0.5 * dot_self((observed - expected) .* precision);
  }
}
