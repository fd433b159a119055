/* Statistics that outliers do not sway. */
#pragma once

/* The value that `share` of the others lie below. Reorders `values`; 0 if there are none. */
float mien_quantile(float *values, int count, float share);

static inline float mien_median(float *values, int count)
{
    return mien_quantile(values, count, 0.5f);
}
