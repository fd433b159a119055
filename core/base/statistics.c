#include "core/base/statistics.h"

#include <glib.h>

/* Hoare's selection. */
float mien_quantile(float *values, int count, float share)
{
    if (count <= 0)
        return 0;
    int wanted = CLAMP((int)(share * count), 0, count - 1);
    for (int low = 0, high = count - 1; low < high;) {
        float pivot = values[wanted];
        int i = low, j = high;
        while (i <= j) {
            while (values[i] < pivot)
                i++;
            while (pivot < values[j])
                j--;
            if (i <= j) {
                float swapped = values[i];
                values[i++] = values[j];
                values[j--] = swapped;
            }
        }
        low = j < wanted ? i : low;
        high = wanted < i ? j : high;
    }
    return values[wanted];
}
