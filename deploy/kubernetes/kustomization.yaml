# kubectl create namespace spanloom
# kubectl --namespace spanloom create secret generic spanloom \
#   --from-literal password=LETTERSANDDIGITS --from-literal flower-login=USER:PASSWORD
# kubectl apply --kustomize deploy/kubernetes
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: spanloom
resources: [valkey.yaml, worker.yaml, flower.yaml, autoscaler.yaml]
images:
  - name: spanloom
    newName: spanloom # where you pushed the image
    newTag: "0.1.0"
