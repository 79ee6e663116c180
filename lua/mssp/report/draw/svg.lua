--- A scene as SVG.
local scenes = require "mssp.report.draw.scene"
local style = require "mssp.report.draw.style"
local text = require "mssp.text"

local svg = {}

local ENTITIES =
    { ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;", ['"'] = "&quot;", ["'"] = "&#39;" }
local ANCHORS = { [0.5] = "middle", [1] = "end" }
local FONTS = "Helvetica, Arial, 'Liberation Sans', sans-serif"

--- Text that means itself in XML and in HTML.
---@param value any
---@return string
function svg.escape(value)
    return (text.printable(text.utf8(tostring(value))):gsub("[&<>\"']", ENTITIES))
end

--- To a hundredth of a point, which also hides the last bits in which processors differ.
local function number(value)
    return text.number(math.floor(value * 100 + 0.501) / 100, 9)
end

local function attribute(name, value)
    return value and (' %s="%s"'):format(name, math.type(value) and number(value) or value) or ""
end

local function outline(steps)
    local parts, last = {}, nil
    for i, step in ipairs(steps) do
        local numbers = {}
        for n = 2, #step do
            numbers[n - 1] = number(step[n])
        end
        local follows_point = step[1] == "L" and #last == 2
        parts[i] = follows_point and last[2] == numbers[2] and "H" .. numbers[1]
            or follows_point and last[1] == numbers[1] and "V" .. numbers[2]
            or step[1] .. table.concat(numbers, " ")
        last = numbers
    end
    return table.concat(parts)
end

local function path_element(steps, paint)
    return ('<path d="%s"'):format(outline(steps)) .. attribute("fill", paint.fill or "none")
        .. attribute("stroke", paint.colour)
        .. attribute("stroke-width", paint.colour and (paint.width or style.LINE_WIDTH))
        .. attribute("stroke-dasharray",
            paint.dash and number(paint.dash[1]) .. " " .. number(paint.dash[2]))
        .. (paint.hint and ("><title>%s</title></path>"):format(
            svg.escape(scenes.plain(paint.hint))) or "/>")
end

local function text_element(item)
    local font, x, y = item.font, number(item.x), number(item.y)
    return (font.upwards and '<text transform="translate(%s %s) rotate(-90)"'
        or '<text x="%s" y="%s"'):format(x, y) .. attribute("font-size", font.size)
        .. attribute("fill", font.colour) .. attribute("font-weight", font.bold and "bold")
        .. attribute("text-anchor", ANCHORS[font.anchor]) .. ">" .. svg.escape(item.text)
        .. "</text>"
end

--- A file of its own, which can also stand inside a page. It brings its white ground, so that it
--- can be read on a dark page.
---@param scene mssp.Scene
---@return string
function svg.write(scene)
    local width, height = number(scene.width), number(scene.height)
    local lines = { ('<svg xmlns="http://www.w3.org/2000/svg" width="%spt" height="%spt" '
        .. 'viewBox="0 0 %s %s" role="img" aria-label="%s" font-family="%s" font-size="%d" '
        .. 'fill="%s" stroke-linejoin="round">'):format(width, height, width, height,
        svg.escape(scenes.plain(scene.description)), FONTS, style.TEXT_SIZE, style.INK),
        path_element(scenes.rectangle(0, 0, scene.width, scene.height), { fill = style.PAPER }) }
    for _, item in ipairs(scene.items) do
        lines[#lines + 1] = item.steps and path_element(item.steps, item.paint)
            or text_element(item)
    end
    return table.concat(lines, "\n") .. "\n</svg>\n"
end

return svg
