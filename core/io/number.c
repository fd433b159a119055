#include "core/io/number.h"

#include <float.h>
#include <math.h>

/* A double holds these exactly, so one division by them rounds correctly. */
static const double powers_of_ten[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8, 1e9,
                                       1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18};
#define MOST_PLAIN_DIGITS 18

/* Any float is told from its neighbours by nine digits. */
#define FLOAT_DIGITS 9

static inline gboolean is_digit(char c)
{
    return (unsigned)(c - '0') < 10;
}

/* Exponents and very long numbers, which are rare. */
static const char *scan_slowly(const char *text, double *number)
{
    char copy[128], *end;
    gsize length = 0;
    for (; length + 1 < sizeof copy && text[length] && strchr("0123456789+-.,eE", text[length]); length++)
        copy[length] = text[length] == ',' ? '.' : text[length];
    copy[length] = '\0';
    *number = g_ascii_strtod(copy, &end);
    return end > copy && fabs(*number) <= FLT_MAX ? text + (end - copy) : NULL;
}

const char *mien_number_scan(const char *text, double *number)
{
    gboolean negative = *text == '-';
    const char *first = text + (negative || *text == '+'), *at = first;
    guint64 digits = 0;
    for (; is_digit(*at); at++)
        digits = digits * 10 + (*at - '0');
    gssize count = at - first, decimals = 0;
    if (*at == '.' || (*at == ',' && is_digit(at[1]))) {
        for (first = ++at; is_digit(*at); at++)
            digits = digits * 10 + (*at - '0');
        decimals = at - first;
    }
    if (count + decimals == 0)
        return NULL;
    if (count + decimals > MOST_PLAIN_DIGITS || (*at | ' ') == 'e')
        return scan_slowly(text, number);
    *number = (double)(gint64)digits / powers_of_ten[decimals] * (1 - 2 * negative);
    return at;
}

gboolean mien_number_parse(const char *text, double *number)
{
    const char *end = mien_number_scan(text, number);
    return end && *end == '\0';
}

/* Appends digits / 10^decimals, without trailing zeros. */
static void append_fixed(GString *text, gint64 digits, int decimals)
{
    char buffer[32], *end = buffer + sizeof buffer, *at = end;
    guint64 rest = digits < 0 ? -(guint64)digits : (guint64)digits;
    for (; decimals > 0 && rest % 10 == 0; decimals--)
        rest /= 10;
    do {
        *--at = (char)('0' + rest % 10);
        rest /= 10;
        if (--decimals == 0)
            *--at = '.';
    } while (rest > 0 || decimals >= 0);
    if (digits < 0)
        *--at = '-';
    g_string_append_len(text, at, end - at);
}

void mien_append_float(GString *text, float number)
{
    double size = fabsf(number);
    int decimals = 0;
    while (decimals < MOST_PLAIN_DIGITS && size * powers_of_ten[decimals] < powers_of_ten[FLT_DIG - 1])
        decimals++;
    for (; decimals <= MOST_PLAIN_DIGITS && size * powers_of_ten[decimals] < powers_of_ten[FLOAT_DIGITS]; decimals++) {
        gint64 digits = llrint(number * powers_of_ten[decimals]);
        if ((float)((double)digits / powers_of_ten[decimals]) == number) {
            append_fixed(text, digits, decimals);
            return;
        }
    }
    char buffer[G_ASCII_DTOSTR_BUF_SIZE];
    g_string_append(text, g_ascii_formatd(buffer, sizeof buffer, "%.8e", number));
}

void mien_append_floats(GString *text, char separator, const float *numbers, int count)
{
    for (int i = 0; i < count; i++) {
        g_string_append_c(text, separator);
        mien_append_float(text, numbers[i]);
    }
}

void mien_append_integer(GString *text, gint64 number)
{
    append_fixed(text, number, 0);
}

void mien_append_seconds(GString *text, double seconds)
{
    append_fixed(text, llrint(seconds * G_USEC_PER_SEC), 6);
}
