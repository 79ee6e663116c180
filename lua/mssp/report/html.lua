--- One page that needs no other file and runs no script. All that callers pass in is escaped here
--- or in mssp.report.chart, unless it is named `markup`.
local text = require "mssp.text"

local html = {}

local ENTITIES =
    { ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;", ['"'] = "&quot;", ["'"] = "&#39;" }

--- Okabe and Ito's palette, which colour-blind readers can tell apart.
local COLOURS =
    { "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8c6d31" }

local STYLE = [[
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2430; margin: 24px auto; max-width: 1000px;
  padding: 0 16px; background: #fff }
h1 { font-size: 22px; overflow-wrap: anywhere } h2 { font-size: 17px; margin: 26px 0 6px }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 3px 16px 3px 0; text-align: left; border-bottom: 1px solid #e3e7ec }
.facts, .charts { display: flex; flex-wrap: wrap; gap: 8px 32px }
.facts b { display: block; font-size: 20px } .facts span, small { color: #586374 }
.charts figure { flex: 1 1 440px } figure { margin: 0 }
svg { width: 100%; height: auto; display: block; font-size: 12px } svg text { fill: #586374 }
figcaption span { margin-right: 16px; display: inline-block }
figcaption i { display: inline-block; width: 20px; margin: 0 6px 4px 0; border-top: 3px solid }
pre { background: #f5f7f9; padding: 12px; overflow-x: auto; font-size: 13px }
]]

---@param value any
---@return string
function html.escape(value)
    return (text.printable(text.utf8(tostring(value))):gsub("[&<>\"']", ENTITIES))
end

---@param index integer
---@return string
function html.colour(index)
    return COLOURS[(index - 1) % #COLOURS + 1]
end

---@return integer
function html.colours()
    return #COLOURS
end

---@param tag string
---@param content any
---@return string
function html.element(tag, content)
    return ("<%s>%s</%s>"):format(tag, html.escape(content), tag)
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
    return "<table>\n" .. table.concat(lines, "\n") .. "\n</table>"
end

---@param title string
---@param markup string An SVG.
---@param legend {name: string, colour: string, dashed: boolean?}[]
---@return string
function html.figure(title, markup, legend)
    local keys = {}
    for i, entry in ipairs(legend) do
        keys[i] = ('<span><i style="color:%s;border-top-style:%s"></i>%s</span>'):format(
            entry.colour, entry.dashed and "dashed" or "solid", html.escape(entry.name))
    end
    return ("<figure>%s\n%s\n<figcaption>%s</figcaption></figure>"):format(
        html.element("h2", title), markup, table.concat(keys, " "))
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
