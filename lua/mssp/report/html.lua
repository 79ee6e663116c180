--- One page that needs no other file and runs no script. All that callers pass in is escaped here
--- or in mssp.report.draw.svg, unless it is named `markup`.
local frame = require "mssp.report.draw.frame"
local svg = require "mssp.report.draw.svg"

local html = {}

--- Each figure is drawn at two widths, in points, since one that is only scaled down to a phone has
--- text too small to read. The style shows the one that suits the window.
local WIDTHS = { { "wide", 600 }, { "narrow", 240 } }

local STYLE = [[
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2430; margin: 24px auto; max-width: 960px;
  padding: 0 16px; background: #fff; overflow-wrap: anywhere }
h1 { font-size: 22px; margin-bottom: 0 } h1 + p { margin-top: 4px }
h2 { font-size: 18px; margin: 28px 0 6px } h3 { font-size: 15px; margin: 24px 0 6px }
.table { overflow-x: auto; overflow-wrap: normal }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 3px 16px 3px 0; text-align: left; border-bottom: 1px solid #e3e7ec }
.facts { display: flex; flex-wrap: wrap; gap: 8px 32px }
.facts b { display: block; font-size: 20px } .facts span, small, figcaption { color: #4d5766 }
figure { margin: 0 } figcaption { font-size: 13px } .narrow { display: none; max-width: 440px }
svg { width: 100%; height: auto; display: block }
pre { background: #f5f7f9; padding: 12px; font-size: 13px; white-space: pre-wrap }
pre span { display: block; text-indent: -2ch }
@media (max-width: 760px) { .wide { display: none } .narrow { display: block }
  table, pre { font-size: 12px } th, td { padding-right: 8px } }
]]

---@param tag string
---@param content any
---@return string
function html.element(tag, content)
    return ("<%s>%s</%s>"):format(tag, svg.escape(content), tag)
end

--- Large figures with their captions.
---@param facts {[1]: string, [2]: string}[]
---@return string
function html.facts(facts)
    local items = {}
    for i, fact in ipairs(facts) do
        items[i] = "<div>" .. html.element("b", fact[2]) .. html.element("span", fact[1])
            .. "</div>"
    end
    return '<div class="facts">' .. table.concat(items) .. "</div>"
end

---@param rows any[][] The first is the heading.
---@return string
function html.table(rows)
    local lines = {}
    for n, row in ipairs(rows) do
        local cells = {}
        for i, cell in ipairs(row) do
            cells[i] = html.element(n == 1 and "th" or "td", cell)
        end
        lines[n] = "<tr>" .. table.concat(cells) .. "</tr>"
    end
    return '<div class="table"><table>\n' .. table.concat(lines, "\n") .. "\n</table></div>"
end

--- Text whose lines keep their indentation where a narrow window breaks them.
---@param content string
---@return string
function html.indented(content)
    local lines = {}
    for indent, line in content:gmatch("( *)([^\n]+)") do
        lines[#lines + 1] = ('<span style="padding-left:%dch">%s</span>'):format(#indent + 2,
            svg.escape(line))
    end
    return "<pre>" .. table.concat(lines) .. "</pre>"
end

---@param figure mssp.Figure
---@param tag string Of its heading.
---@return string
function html.figure(figure, tag)
    local parts = { html.element(tag, figure.heading) }
    for i, width in ipairs(WIDTHS) do
        local scene, notes = frame.compose(figure, width[2])
        parts[i + 1] = ('<figure class="%s">%s%s</figure>'):format(width[1], svg.write(scene),
            notes[1] and html.element("figcaption", table.concat(notes, " ")) or "")
    end
    return table.concat(parts, "\n")
end

---@param title string
---@param markup string[]
---@return string
function html.page(title, markup)
    return table.concat({ '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        [[<meta http-equiv="Content-Security-Policy" content="default-src 'none'; ]]
            .. [[style-src 'unsafe-inline'">]],
        html.element("title", title), "<style>", STYLE, "</style></head><body>",
        html.element("h1", title), table.concat(markup, "\n"),
        "<p>" .. html.element("small", "mssp " .. require("mssp").version) .. "</p>",
        "</body></html>\n" }, "\n")
end

return html
