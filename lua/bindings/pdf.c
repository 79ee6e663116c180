/* One page of PDF, drawn by Cairo into memory. Lengths are in points, from the top left corner, and
 * colours are 0xRRGGBB. mssp.report.draw.pdf is the only caller. */
#include "bindings/bindings.h"
#include "bindings/cairo_library.h"
#include "bindings/values.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    cairo_library cairo;
    cairo_surface *surface;
    cairo_context *context;
    FILE *stream;
    char *bytes;
    size_t length;
} pdf_page;

static void free_page(pdf_page *page) {
    if (page->context != NULL) {
        page->cairo.destroy(page->context);
        page->cairo.surface_destroy(page->surface);
    }
    if (page->stream != NULL) {
        fclose(page->stream);
    }
    free(page->bytes);
    free(page);
}

OBJECT_KIND(page_kind, "mssp.PdfPage", free_page);

static pdf_page *check_page(lua_State *lua) {
    return object_check(lua, 1, &page_kind)->resource;
}

static int write_bytes(void *stream, const unsigned char *data, unsigned length) {
    return fwrite(data, 1, length, stream) == length ? CAIRO_SUCCESS : CAIRO_WRITE_ERROR;
}

static int fail(lua_State *lua, const char *message) {
    lua_pushnil(lua);
    lua_pushstring(lua, message);
    return 2;
}

/* (width, height) -> page, or nil and why Cairo could not be loaded */
static int new_page(lua_State *lua) {
    double width = luaL_checknumber(lua, 1), height = luaL_checknumber(lua, 2);
    object *self = object_push(lua, &page_kind);
    pdf_page *page = self->resource = calloc(1, sizeof *page);
    if (page == NULL || (page->stream = open_memstream(&page->bytes, &page->length)) == NULL) {
        return luaL_error(lua, "not enough memory");
    }
    const char *failure = cairo_library_load(&page->cairo);
    if (failure != NULL) {
        return fail(lua, failure);
    }
    const cairo_library *cairo = &page->cairo;
    /* On failure Cairo gives objects that ignore all calls, and `finish` reports it. */
    page->surface = cairo->pdf_surface_create_for_stream(write_bytes, page->stream, width, height);
    cairo->pdf_surface_restrict_to_version(page->surface, CAIRO_PDF_1_4); /* any TeX takes it */
    page->context = cairo->create(page->surface);
    cairo->set_line_join(page->context, CAIRO_ROUND);
    return 1;
}

static void use_colour(lua_State *lua, const pdf_page *page, int index) {
    lua_Integer colour = check_range(lua, index, "a colour", 0, 0xFFFFFF);
    page->cairo.set_source_rgb(page->context, (double)(colour >> 16) / 255,
                               (double)(colour >> 8 & 255) / 255, (double)(colour & 255) / 255);
}

/* (page, steps) makes the current path, each step being {"M" or "L", x, y}, {"C", six numbers} or
 * {"Z"} as in SVG. */
static int set_path(lua_State *lua) {
    const pdf_page *page = check_page(lua);
    luaL_checktype(lua, 2, LUA_TTABLE);
    page->cairo.new_path(page->context);
    for (lua_Integer i = 1; lua_geti(lua, 2, i) == LUA_TTABLE; i++) {
        double at[6];
        for (int n = 0; n < 6; n++) {
            lua_geti(lua, 3, n + 2);
            at[n] = lua_tonumber(lua, -1);
        }
        lua_geti(lua, 3, 1);
        char kind = check_text(lua, -1, "a step of a path")[0];
        if (kind == 'M') {
            page->cairo.move_to(page->context, at[0], at[1]);
        } else if (kind == 'L') {
            page->cairo.line_to(page->context, at[0], at[1]);
        } else if (kind == 'C') {
            page->cairo.curve_to(page->context, at[0], at[1], at[2], at[3], at[4], at[5]);
        } else {
            page->cairo.close_path(page->context);
        }
        lua_settop(lua, 2);
    }
    return 0;
}

/* (page, colour) */
static int fill(lua_State *lua) {
    const pdf_page *page = check_page(lua);
    use_colour(lua, page, 2);
    page->cairo.fill_preserve(page->context);
    return 0;
}

/* (page, colour, width, dash?, gap?) */
static int stroke(lua_State *lua) {
    const pdf_page *page = check_page(lua);
    const double dashes[2] = {luaL_optnumber(lua, 4, 0), luaL_optnumber(lua, 5, 0)};
    use_colour(lua, page, 2);
    page->cairo.set_line_width(page->context, luaL_checknumber(lua, 3));
    page->cairo.set_dash(page->context, dashes, dashes[0] > 0 ? 2 : 0, 0);
    page->cairo.stroke_preserve(page->context);
    return 0;
}

/* (page, colour, text, x, y, size, bold, angle, anchor, room). `anchor` is the share of the text
 * that lies before (x, y). Where a wider font stands in for Helvetica, the text is narrowed to
 * `room`, which the layout gave it. */
static int show_text(lua_State *lua) {
    const pdf_page *page = check_page(lua);
    const cairo_library *cairo = &page->cairo;
    const char *text = check_text(lua, 3, "a text");
    double x = luaL_checknumber(lua, 4), y = luaL_checknumber(lua, 5);
    double size = luaL_checknumber(lua, 6), angle = luaL_checknumber(lua, 8);
    double anchor = luaL_checknumber(lua, 9), room = luaL_checknumber(lua, 10);
    use_colour(lua, page, 2);
    cairo->save(page->context);
    cairo->select_font_face(page->context, "Helvetica", CAIRO_UPRIGHT, lua_toboolean(lua, 7));
    cairo->set_font_size(page->context, size);
    cairo_extents extents = {0};
    cairo->text_extents(page->context, text, &extents);
    cairo->translate(page->context, x, y);
    cairo->rotate(page->context, angle);
    cairo->scale(page->context, room > 0 ? room / fmax(extents.x_advance, room) : 1, 1);
    cairo->move_to(page->context, -anchor * extents.x_advance, 0);
    cairo->show_text(page->context, text);
    cairo->restore(page->context);
    return 0;
}

/* (page) -> the file's bytes, or nil and a message */
static int finish(lua_State *lua) {
    const pdf_page *page = check_page(lua);
    int status = page->cairo.status(page->context);
    page->cairo.surface_finish(page->surface);
    if (status == CAIRO_SUCCESS) {
        status = page->cairo.surface_status(page->surface);
    }
    if (status == CAIRO_SUCCESS && fflush(page->stream) != 0) {
        status = CAIRO_WRITE_ERROR;
    }
    if (status != CAIRO_SUCCESS) {
        return fail(lua, page->cairo.status_to_string(status));
    }
    lua_pushlstring(lua, page->bytes, page->length);
    return 1;
}

void open_pdf(lua_State *lua) {
    static const luaL_Reg methods[] = {{"path", set_path},  {"fill", fill},     {"stroke", stroke},
                                       {"text", show_text}, {"finish", finish}, {NULL, NULL}};
    static const luaL_Reg functions[] = {{"pdf_page", new_page}, {NULL, NULL}};
    object_define(lua, &page_kind, methods);
    lua_pop(lua, 1);
    luaL_setfuncs(lua, functions, 0);
}
