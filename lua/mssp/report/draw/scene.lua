--- A picture as a list of paths and texts, which mssp.report.draw.svg and .pdf write out. Lengths
--- are in points, from the top left corner. A scene grows downwards as parts are added.
local style = require "mssp.report.draw.style"
local text = require "mssp.text"

local scene = {}

--- As in SVG: {"M", x, y}, {"L", x, y}, {"C", six numbers} or {"Z"}.
---@alias mssp.PathStep (string|number)[]
---@alias mssp.Point number[]
---@alias mssp.Marker "circle"|"square"|"triangle"|"diamond"|"wedge"

---@class mssp.Paint
---@field colour? string Of the outline.
---@field width? number
---@field dash? number[]
---@field fill? string
---@field hint? string Shown under the pointer, where the format can.

---@class mssp.Font
---@field size? number
---@field colour? string
---@field bold? boolean
---@field anchor? number The share of the text that lies before its position: 0, 0.5 or 1.
---@field upwards? boolean

---@class mssp.Scene
---@field width number
---@field height number
---@field description string
---@field items ({steps: mssp.PathStep[], paint: mssp.Paint}|mssp.SceneText)[]
local Scene = {}
Scene.__index = Scene

---@alias mssp.SceneText {text: string, x: number, y: number, font: mssp.Font}

--- The widths of Helvetica's characters, in ems and rounded up, where they are not USUAL_WIDTH.
local WIDTHS, USUAL_WIDTH, BOLD_FACTOR = {}, 0.56, 1.08
for characters, width in pairs { ["ijl'|"] = 0.23, [" !,./:;I[]\\ft"] = 0.28, ["()-r`{}\"*"] = 0.36,
    cksvxyzJ = 0.5, ["+<=>~FTZ×"] = 0.61, ["ABEKPSVXY&"] = 0.67, CDHNRUw = 0.73, GOQ = 0.78,
    Mm = 0.84, ["%W@"] = 0.95 } do
    for _, code in utf8.codes(characters) do
        WIDTHS[code] = width
    end
end
local FIRST_WIDE_CODE = 0x2000

--- The distance of a Bézier curve's handles that makes it a quarter of the unit circle.
local ARC = 0.5523
local CORNERS = {
    square = { { -0.9, -0.9 }, { 0.9, -0.9 }, { 0.9, 0.9 }, { -0.9, 0.9 } },
    triangle = { { 0, -1.3 }, { 1.2, 0.85 }, { -1.2, 0.85 } },
    diamond = { { 0, -1.3 }, { 1.2, 0 }, { 0, 1.3 }, { -1.2, 0 } },
    wedge = { { 0, 1.3 }, { 1.2, -0.85 }, { -1.2, -0.85 } },
}
local MARKER_RADIUS = 2.2

---@param width number
---@param description string What the picture shows, for those who cannot see it.
---@return mssp.Scene
function scene.new(width, description)
    return setmetatable({ width = width, height = 0, description = description, items = {} }, Scene)
end

--- One line of characters that XML and Cairo accept.
---@param words any
---@return string
function scene.plain(words)
    return (text.printable(text.utf8(tostring(words))):gsub("[\t\n]", " ")
        :gsub("\xEF\xBF[\xBE\xBF]", "?"):gsub("\xEF\xB7[\x90-\xAF]", "?"))
end

--- An estimate, since an SVG's font is the viewer's.
---@param words string
---@param font? mssp.Font
---@return number
function scene.text_width(words, font)
    local ems = 0
    for _, code in utf8.codes(scene.plain(words)) do
        ems = ems + (WIDTHS[code] or code >= FIRST_WIDE_CODE and 1 or USUAL_WIDTH)
    end
    return ems * (font and font.size or style.TEXT_SIZE) * (font and font.bold and BOLD_FACTOR or 1)
end

--- The text, without as much of its middle as keeps it from fitting.
---@param words string
---@param room number
---@param font? mssp.Font
---@return string
function scene.shorten(words, room, font)
    local whole = scene.plain(words)
    local short, kept = whole, math.min(utf8.len(whole) // 2, math.floor(room / 2))
    while kept > 0 and scene.text_width(short, font) > room do
        short = whole:sub(1, utf8.offset(whole, kept + 1) - 1) .. "..."
            .. whole:sub(utf8.offset(whole, -kept))
        kept = kept - 1
    end
    return short
end

--- Breaks a text between words into lines that fit.
---@param words string
---@param room number
---@param font? mssp.Font
---@return string[]
function scene.wrap(words, room, font)
    local lines = {}
    for word in scene.plain(words):gmatch("[^ ]+") do
        local longer = lines[1] and lines[#lines] .. " " .. word
        if longer and scene.text_width(longer, font) <= room then
            lines[#lines] = longer
        else
            lines[#lines + 1] = scene.shorten(word, room, font)
        end
    end
    return lines
end

--- Appends a line through the points to `steps`, or starts a new path with it.
---@param points mssp.Point[]
---@param steps? mssp.PathStep[]
---@return mssp.PathStep[]
function scene.polyline(points, steps)
    steps = steps or {}
    for i, point in ipairs(points) do
        steps[#steps + 1] = { i == 1 and "M" or "L", point[1], point[2] }
    end
    return steps
end

--- The same for a closed shape.
---@param points mssp.Point[]
---@param steps? mssp.PathStep[]
---@return mssp.PathStep[]
function scene.polygon(points, steps)
    steps = scene.polyline(points, steps)
    steps[#steps + 1] = { "Z" }
    return steps
end

---@param steps? mssp.PathStep[]
---@return mssp.PathStep[]
function scene.rectangle(x, y, width, height, steps)
    return scene.polygon({ { x, y }, { x + width, y }, { x + width, y + height },
        { x, y + height } }, steps)
end

---@return mssp.PathStep[]
function scene.circle(x, y, radius)
    local steps, dx, dy = { { "M", x + radius, y } }, radius, 0
    for i = 2, 5 do
        steps[i] = { "C", x + dx - ARC * dy, y + dy + ARC * dx, x - dy + ARC * dx,
            y + dx + ARC * dy, x - dy, y + dx }
        dx, dy = -dy, dx
    end
    steps[6] = { "Z" }
    return steps
end

---@param steps mssp.PathStep[]
---@param paint mssp.Paint|mssp.LineStyle
function Scene:path(steps, paint)
    self.items[#self.items + 1] = steps[1] and { steps = steps, paint = paint }
end

---@param points mssp.Point[]
---@param paint mssp.Paint|mssp.LineStyle
function Scene:line(points, paint)
    self:path(scene.polyline(points), paint)
end

--- `y` is that of the text's base line.
---@param words string
---@param font? mssp.Font
function Scene:text(x, y, words, font)
    self.items[#self.items + 1] = { text = scene.plain(words), x = x, y = y, font = font or {} }
end

--- The marker of a line, if it has one.
---@param line mssp.LineStyle
---@param hint? string
function Scene:marker(x, y, line, hint)
    local corners, radius = {}, line.radius or MARKER_RADIUS
    for i, corner in ipairs(CORNERS[line.marker] or {}) do
        corners[i] = { x + radius * corner[1], y + radius * corner[2] }
    end
    if line.marker then
        self:path(corners[1] and scene.polygon(corners) or scene.circle(x, y, radius),
            { fill = line.hollow and style.PAPER or line.colour, width = 0.4 * radius, hint = hint,
                colour = line.hollow and line.colour or nil })
    end
end

--- Adds a text below all that there is, in as many lines as it takes.
---@param words string
---@param font mssp.Font With a size.
---@param margin number
function Scene:paragraph(words, font, margin)
    for _, line in ipairs(scene.wrap(words, self.width - 2 * margin, font)) do
        self:text(margin, self.height + font.size, line, font)
        self.height = self.height + 1.25 * font.size
    end
end

return scene
