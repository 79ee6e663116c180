--- What each colour means, in every figure. Lines also differ in their dashes or markers, so that
--- they can be told apart in grey.
local style = {}

---@class mssp.LineStyle
---@field colour string "#rrggbb".
---@field width? number
---@field dash? number[] The lengths of a dash and of a gap.
---@field marker? mssp.Marker
---@field hollow? boolean Whether the marker is.
---@field radius? number The marker's, if it is smaller than usual.

style.INK, style.FAINT_INK, style.PAPER = "#1c2430", "#4d5766", "#ffffff"
style.GRID_LINE, style.ROAD = "#e3e7ec", "#bfc6d0"
--- From no delay to the longest.
style.DELAYS = { "#f1f3f5", "#dfe3e8", "#cbd1d9", "#b6bec9", "#a0aab8" }
--- Where an agent can be lost.
style.LOSS = "#c9555c"
style.TEXT_SIZE, style.SMALL_SIZE = 8, 7
style.LINE_WIDTH = 1.4

---@type mssp.LineStyle
style.STRATEGY = { colour = "#882255" }
---@type mssp.LineStyle
style.BASELINE = { colour = "#000000", width = 1.1, dash = { 3.5, 2 } }
---@type mssp.LineStyle
style.BOUND = { colour = "#6f6f6f", width = 1.1, dash = { 1, 1.5 } }

--- Okabe and Ito's colours and two of Tol's, which colour-blind readers can tell apart. Dark and
--- light ones alternate.
---@type mssp.LineStyle[]
style.SERIES = {
    { colour = "#0072b2", marker = "circle" },
    { colour = "#e69f00", marker = "square" },
    { colour = "#009e73", marker = "triangle" },
    { colour = "#cc79a7", marker = "diamond" },
    { colour = "#332288", marker = "wedge" },
    { colour = "#56b4e9", marker = "circle", hollow = true },
    { colour = "#d55e00", marker = "square", hollow = true },
    { colour = "#999933", marker = "triangle", hollow = true },
}

--- A baseline or a bound in the colour of the series that it belongs to, and with its marker's shape.
---@param line mssp.LineStyle
---@param series mssp.LineStyle
---@return mssp.LineStyle
function style.tinted(line, series)
    return { colour = series.colour, width = 0.9, dash = line.dash, marker = series.marker,
        hollow = true, radius = 1.3 }
end

return style
