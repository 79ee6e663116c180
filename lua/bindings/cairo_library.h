/* The functions of Cairo that draw a PDF. Cairo brings a dozen more libraries, which would slow the
 * start of every command, so it is loaded when it is needed. Its ABI is stable, and declaring these
 * few functions here spares a build its headers. */
#ifndef MSSP_BINDINGS_CAIRO_LIBRARY_H
#define MSSP_BINDINGS_CAIRO_LIBRARY_H

typedef struct cairo_context cairo_context;
typedef struct cairo_surface cairo_surface;
typedef int (*cairo_writer)(void *closure, const unsigned char *data, unsigned length);
typedef struct {
    double x_bearing, y_bearing, width, height, x_advance, y_advance;
} cairo_extents;

enum { CAIRO_SUCCESS = 0, CAIRO_WRITE_ERROR = 11 };
enum { CAIRO_PDF_1_4 = 0, CAIRO_UPRIGHT = 0, CAIRO_ROUND = 1 };

/* The result, the name without "cairo_", and the parameters. */
#define CAIRO_FUNCTIONS(X)                                                                         \
    X(cairo_surface *, pdf_surface_create_for_stream, cairo_writer, void *, double, double)        \
    X(void, pdf_surface_restrict_to_version, cairo_surface *, int)                                 \
    X(void, surface_finish, cairo_surface *)                                                       \
    X(int, surface_status, cairo_surface *)                                                        \
    X(void, surface_destroy, cairo_surface *)                                                      \
    X(cairo_context *, create, cairo_surface *)                                                    \
    X(int, status, cairo_context *)                                                                \
    X(const char *, status_to_string, int)                                                         \
    X(void, destroy, cairo_context *)                                                              \
    X(void, save, cairo_context *)                                                                 \
    X(void, restore, cairo_context *)                                                              \
    X(void, translate, cairo_context *, double, double)                                            \
    X(void, rotate, cairo_context *, double)                                                       \
    X(void, scale, cairo_context *, double, double)                                                \
    X(void, new_path, cairo_context *)                                                             \
    X(void, move_to, cairo_context *, double, double)                                              \
    X(void, line_to, cairo_context *, double, double)                                              \
    X(void, curve_to, cairo_context *, double, double, double, double, double, double)             \
    X(void, close_path, cairo_context *)                                                           \
    X(void, set_source_rgb, cairo_context *, double, double, double)                               \
    X(void, set_line_width, cairo_context *, double)                                               \
    X(void, set_line_join, cairo_context *, int)                                                   \
    X(void, set_dash, cairo_context *, const double *, int, double)                                \
    X(void, fill_preserve, cairo_context *)                                                        \
    X(void, stroke_preserve, cairo_context *)                                                      \
    X(void, select_font_face, cairo_context *, const char *, int, int)                             \
    X(void, set_font_size, cairo_context *, double)                                                \
    X(void, text_extents, cairo_context *, const char *, cairo_extents *)                          \
    X(void, show_text, cairo_context *, const char *)

typedef struct {
#define CAIRO_FIELD(result, name, ...) result (*(name))(__VA_ARGS__);
    CAIRO_FUNCTIONS(CAIRO_FIELD)
#undef CAIRO_FIELD
} cairo_library;

/* Loads $MSSP_CAIRO, or else the system's Cairo, which stays loaded. Returns NULL, or the loader's
 * reason for failing. */
const char *cairo_library_load(cairo_library *cairo);

#endif
