--- Line charts in SVG.
local html = require "mssp.report.html"
local text = require "mssp.text"

local chart = {}

local HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 280, 62, 14, 10, 42
local MOST_MARKERS = 40

---@class mssp.Series
---@field name string
---@field colour string
---@field dashed? boolean
---@field points number[][] Finite, in ascending order of x.

---@class mssp.Chart
---@field title string
---@field x_label string
---@field y_label string
---@field width integer
---@field series mssp.Series[]
---@field logarithmic? boolean The y axis; its values must then be positive.
---@field fractional? boolean The x axis may have marks between whole numbers.
---@field steps? boolean Each y holds until the next x.

--- A coordinate, with a decimal point in any locale.
---@param value number
---@return string
function chart.coordinate(value)
    return text.number(value, 5)
end

local function round_step(rough, least)
    local power = 10 ^ math.floor(math.log(rough, 10))
    local multiple = rough <= power and 1 or rough <= 2 * power and 2 or rough <= 5 * power and 5
        or 10
    return math.max(multiple * power, least)
end

--- Ticks that cover the values, and a function from a value to a position.
local function axis(values, from, to, least_step)
    local low, high = math.huge, -math.huge
    for _, value in ipairs(values) do
        low, high = math.min(low, value), math.max(high, value)
    end
    local spread = math.max(high - low, 1e-4 * math.abs(high), 1e-9)
    local step = round_step(spread / 6, least_step)
    local first = math.floor(low / step + 1e-9)
    local last, ticks = math.max(math.ceil(high / step - 1e-9), first + 1), {}
    for tick = first, last do
        ticks[#ticks + 1] = tick * step
    end
    return ticks, function(value)
        return chart.coordinate(from + (value / step - first) / (last - first) * (to - from))
    end
end

local function draw_series(parts, series, x_at, y_at, steps)
    local path = {}
    for i, point in ipairs(series.points) do
        local x, y = x_at(point[1]), y_at(point[2])
        path[i] = (i == 1 and "M%s %s" or steps and "H%sV%s" or "L%s %s"):format(x, y)
        if not steps and #series.points <= MOST_MARKERS then
            parts[#parts + 1] = ('<circle cx="%s" cy="%s" r="3" fill="%s">%s</circle>'):format(x, y,
                series.colour, html.element("title", ("%s: %s at %s"):format(series.name,
                    text.number(point[2], 5), text.number(point[1]))))
        end
    end
    parts[#parts + 1] = ('<path d="%s" fill="none" stroke="%s" stroke-width="2"%s/>'):format(
        table.concat(path), series.colour, series.dashed and ' stroke-dasharray="5 4"' or "")
end

local function draw_axes(parts, spec, xs, ys)
    local floor, edge = HEIGHT - BOTTOM, spec.width - RIGHT
    local x_ticks, x_at = axis(xs, LEFT, edge, spec.fractional and 0 or 1)
    local y_ticks, y_at = axis(ys, floor, TOP, spec.logarithmic and 1 or 0)
    for _, tick in ipairs(x_ticks) do
        parts[#parts + 1] = ('<text x="%s" y="%d" text-anchor="middle">%s</text>')
            :format(x_at(tick), floor + 17, text.number(tick))
    end
    for _, tick in ipairs(y_ticks) do
        parts[#parts + 1] = ('<path d="M%d %sH%d" stroke="#e3e7ec"/>'
            .. '<text x="%d" y="%s" dy="4" text-anchor="end">%s</text>')
            :format(LEFT, y_at(tick), edge, LEFT - 6, y_at(tick),
                text.number(spec.logarithmic and 10 ^ tick or tick, 6))
    end
    parts[#parts + 1] = ('<text x="%d" y="%d" text-anchor="middle">%s</text>'
        .. '<text transform="translate(12 %d) rotate(-90)" text-anchor="middle">%s</text>'):format(
        (LEFT + edge) // 2, HEIGHT - 6, html.escape(spec.x_label), floor // 2,
        html.escape(spec.y_label))
    return x_at, y_at
end

--- An empty string if there is nothing to draw.
---@param spec mssp.Chart
---@return string
function chart.draw(spec)
    local function scaled(y)
        return spec.logarithmic and math.log(y, 10) or y
    end
    local xs, ys = {}, {}
    for _, series in ipairs(spec.series) do
        for _, point in ipairs(series.points) do
            xs[#xs + 1], ys[#ys + 1] = point[1], scaled(point[2])
        end
    end
    if #xs == 0 then
        return ""
    end
    local parts = { ('<svg viewBox="0 0 %d %d" role="img" aria-label="%s">')
        :format(spec.width, HEIGHT, html.escape(spec.title)) }
    local x_at, y_at = draw_axes(parts, spec, xs, ys)
    for _, series in ipairs(spec.series) do
        draw_series(parts, series, x_at, function(y)
            return y_at(scaled(y))
        end, spec.steps)
    end
    return html.figure(spec.title, table.concat(parts, "\n") .. "\n</svg>", spec.series)
end

return chart
