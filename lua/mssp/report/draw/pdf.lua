--- A scene as PDF, with its fonts embedded.
local core = require "mssp.core"
local scenes = require "mssp.report.draw.scene"
local style = require "mssp.report.draw.style"

local pdf = {}

local function rgb(colour)
    return tonumber(colour:sub(2), 16)
end

local function draw_path(page, steps, paint)
    page:path(steps)
    if paint.fill then
        page:fill(rgb(paint.fill))
    end
    if paint.colour then
        page:stroke(rgb(paint.colour), paint.width or style.LINE_WIDTH,
            table.unpack(paint.dash or {}))
    end
end

local function draw_text(page, item)
    local font = item.font
    page:text(rgb(font.colour or style.INK), item.text, item.x, item.y,
        font.size or style.TEXT_SIZE, font.bold, font.upwards and -math.pi / 2 or 0,
        font.anchor or 0, scenes.text_width(item.text, font))
end

---@param scene mssp.Scene
---@return string?
---@return string? message
function pdf.write(scene)
    local page <close>, failure = core.pdf_page(scene.width, scene.height)
    if not page then
        return nil, ("a PDF needs the library Cairo, which could not be loaded (%s). Install it "
            .. "(on Debian, libcairo2), name its file in MSSP_CAIRO, or write .svg"):format(failure)
    end
    for _, item in ipairs(scene.items) do
        if item.steps then
            draw_path(page, item.steps, item.paint)
        else
            draw_text(page, item)
        end
    end
    local bytes, message = page:finish()
    return bytes, message and "Cairo could not draw the PDF: " .. message
end

return pdf
