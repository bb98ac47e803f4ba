"""One description of the report, and its four formats."""

REPORT_FORMATS = {"pdf": "PDF", "docx": "Word", "html": "Web page (HTML)", "xlsx": "Excel workbook"}
