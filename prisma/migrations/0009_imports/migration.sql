-- AlterTable
ALTER TABLE "Recording" ADD COLUMN     "importKey" TEXT,
ADD COLUMN     "imported" JSONB;

-- CreateIndex
CREATE INDEX "Asset_siteId_sha256_idx" ON "Asset"("siteId", "sha256");
